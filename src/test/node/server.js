// node oidc-provider with one confidential client, PKCE required and rotation on. A second use of
// a refresh token ends its grant. Any name signs in, through the library's development pages.
import { generateKeyPairSync, randomBytes } from 'node:crypto';
import Provider from 'oidc-provider';

const HOST = '127.0.0.1';
const HOUR = 3600;

const { PORT, CLIENT_ID, CLIENT_SECRET, REDIRECT_URI } = process.env;
if (!PORT || !CLIENT_ID || !CLIENT_SECRET || !REDIRECT_URI) {
  throw new Error('Set PORT, CLIENT_ID, CLIENT_SECRET and REDIRECT_URI');
}

const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });

const provider = new Provider(`http://${HOST}:${PORT}`, {
  clients: [
    {
      client_id: CLIENT_ID,
      client_secret: CLIENT_SECRET,
      redirect_uris: [REDIRECT_URI],
      grant_types: ['authorization_code', 'refresh_token'],
      token_endpoint_auth_method: 'client_secret_basic',
    },
  ],
  cookies: { keys: [randomBytes(32).toString('hex')] },
  jwks: { keys: [privateKey.export({ format: 'jwk' })] },
  features: { introspection: { enabled: true }, revocation: { enabled: true } },
  pkce: { required: () => true },
  rotateRefreshToken: true,
  ttl: {
    AccessToken: HOUR,
    IdToken: HOUR,
    Interaction: HOUR,
    Session: HOUR,
    RefreshToken: 24 * HOUR,
    Grant: 24 * HOUR,
  },
});

// The library leaves account pages to its host. This is the "remove this app" button of one.
provider.use(async (ctx, next) => {
  if (ctx.method !== 'POST' || ctx.path !== '/account/withdraw-consent') {
    return next();
  }
  const session = await provider.Session.get(ctx);
  const grantId = session.accountId && session.grantIdFor(CLIENT_ID);
  const grant = grantId && (await provider.Grant.find(grantId));
  ctx.assert(grant, 404, 'This browser has given no consent');
  await grant.destroy();
  ctx.status = 204;
});

provider.on('grant.error', (ctx, error) => console.log(`Refused: ${error.error_detail ?? error}`));

provider.listen(Number(PORT), HOST);
