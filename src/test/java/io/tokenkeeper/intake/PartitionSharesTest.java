package io.tokenkeeper.intake;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PartitionSharesTest {
  @Test
  void smallPartitionsGoTogetherAndEachStaysWholeAndInOrder() {
    List<List<Integer>> partitions =
        List.of(range(0, 1), range(10, 14), range(20, 22), range(30, 31));

    assertThat(PartitionShares.of(partitions, 2))
        .containsExactlyInAnyOrder(List.of(10, 11, 12, 13), List.of(20, 21, 0, 30));
  }

  @Test
  void noThreadGetsAnEmptyShare() {
    assertThat(PartitionShares.of(List.of(range(0, 2)), 3)).containsExactly(List.of(0, 1));
    assertThat(PartitionShares.of(List.of(), 3)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"1,1", "500,1", "501,2", "1001,3", "3000,6", "1500000,3000"})
  void slicesAreEvenAndLoseNothing(int records, int count) {
    List<Integer> share = range(0, records);

    List<List<Integer>> slices = PartitionShares.slices(share, 500);

    assertThat(slices)
        .hasSize(count)
        .allSatisfy(
            slice -> assertThat(slice).hasSizeBetween(records / count, records / count + 1));
    assertThat(slices.stream().flatMap(List::stream).toList()).isEqualTo(share);
  }

  private static List<Integer> range(int from, int to) {
    return IntStream.range(from, to).boxed().toList();
  }
}
