// Uses every grant through npm's openid-client, which checks each answer. A line that starts
// with "open" asks for a person. The redirect comes to a port of its own, as a desktop app's does.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { createRequire } from "node:module";

const [folder, issuer, id, secret] = process.argv.slice(2);
const client = await import(createRequire(folder + "/").resolve("openid-client"));
const execute = [client.allowInsecureRequests, client.enableNonRepudiationChecks];
const config = await client.discovery(new URL(issuer), id, undefined, client.ClientSecretBasic(secret), { execute });
const plainOAuth = await client.discovery(new URL(issuer), id, secret, undefined, { execute, algorithm: "oauth2" });

// A browser asks for an icon too.
const server = createServer((request, response) => {
  response.end("Back in the app");
  if (request.url.startsWith("/callback")) server.emit("callback", request);
}).listen(0, "127.0.0.1");
await once(server, "listening");
const home = `http://127.0.0.1:${server.address().port}`;
const checks = { pkceCodeVerifier: client.randomPKCECodeVerifier(), expectedState: client.randomState(), expectedNonce: client.randomNonce(), maxAge: 600 };
const signIn = client.buildAuthorizationUrl(config, {
  redirect_uri: home + "/callback", scope: "openid profile email offline_access", state: checks.expectedState, nonce: checks.expectedNonce, max_age: "600",
  code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier), code_challenge_method: "S256",
});
console.log("open sign-in", signIn.href);
const [request] = await once(server, "callback");
const first = await client.authorizationCodeGrant(config, new URL(request.url, home), checks);
const person = first.claims().sub;
assert.deepEqual((await client.fetchUserInfo(config, first.access_token, person)).roles, ["editor"]);

const device = await client.initiateDeviceAuthorization(config, { scope: "openid email" });
console.log("open device", device.verification_uri_complete);
const onDevice = await client.pollDeviceAuthorizationGrant(config, device);
assert.equal(onDevice.claims().sub, person);

console.log("open logout", client.buildEndSessionUrl(config, { id_token_hint: first.id_token, post_logout_redirect_uri: home + "/callback" }).href);
await once(server, "callback");
await assert.rejects(client.refreshTokenGrant(config, onDevice.refresh_token), { error: "invalid_grant" });
const offline = await client.refreshTokenGrant(config, first.refresh_token, { scope: "openid" });
assert.equal(offline.scope, "openid");
assert.equal(offline.claims().sub, person);
await client.tokenRevocation(config, offline.refresh_token);
await assert.rejects(client.fetchUserInfo(config, offline.access_token, person), { status: 401 });

const own = await client.clientCredentialsGrant(plainOAuth);
const described = await client.tokenIntrospection(plainOAuth, own.access_token);
assert.deepEqual([described.active, described.client_id, described.sub], [true, id, undefined]);
console.log("every grant worked");
server.close();
