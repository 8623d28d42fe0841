package io.tokenkeeper.sandbox.chaos;

import io.tokenkeeper.sandbox.Event;
import io.tokenkeeper.sandbox.provider.Grant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Users disconnect or reconnect after the provider has rotated, and before its reply arrives. */
final class UserActsMidRefresh extends Scenario {
  private final List<Member> left = new ArrayList<>();
  private final List<Member> returned = new ArrayList<>();
  private final Map<Grant, Integer> refreshesWhenEnded = new LinkedHashMap<>();

  UserActsMidRefresh(Rig rig, Cohort cohort) {
    super(rig, cohort);
  }

  @Override
  void strike(Findings findings) {
    List<Member> held = cohort.holdReplies();
    for (Member member : cohort.pick(held, held.size())) {
      refreshesWhenEnded.put(member.grant(), member.grant().refreshes());
      boolean leaves = left.size() <= returned.size();
      (leaves ? left : returned).add(member);
      rig.send(leaves ? member.disconnect() : member.reconnect());
    }
    rig.await(
        "the users' actions to be committed",
        () ->
            left.stream().allMatch(member -> member.published("token.revoked", "disconnected"))
                && returned.stream().allMatch(member -> member.count("connection.activated") > 1));
    long late = refreshesWhenEnded.keySet().stream().filter(Grant::isInFlight).count();
    cohort.provider().heal();

    findings.expectSome("disconnects", left.size());
    findings.expectSome("reconnects", returned.size());
    findings.expect("replies that landed after them", late, held.size());
  }

  @Override
  void judge(Findings findings) {
    super.judge(findings);
    // The provider honours only a grant's newest token, which here is the one that came late.
    findings.expect(
        "late tokens revoked",
        left.stream().filter(member -> member.grant().isRevoked()).count(),
        left.size());
    findings.forbid(
        "grants refreshed after the user had ended or replaced them",
        refreshesWhenEnded.entrySet().stream()
            .filter(ended -> ended.getKey().refreshes() > ended.getValue())
            .count());
    findings.forbid(
        "connections that came back after a disconnect",
        left.stream().filter(UserActsMidRefresh::cameBack).toList());
  }

  private static boolean cameBack(Member member) {
    return member.events().stream()
        .map(Event::type)
        .dropWhile(type -> !type.equals("token.revoked"))
        .anyMatch(type -> type.equals("token.refreshed") || type.equals("connection.activated"));
  }
}
