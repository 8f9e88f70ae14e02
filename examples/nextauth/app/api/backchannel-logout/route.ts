// OpenID Connect Back-Channel Logout 1.0. Keycloak posts here when a session ends, on any device.
import { createRemoteJWKSet, type JWTVerifyGetKey, jwtVerify } from "jose";
import { markEnded } from "@/lib/ended";
import { env } from "@/lib/env";

const logoutEvent = "http://schemas.openid.net/event/backchannel-logout";
const headers = { "Cache-Control": "no-store" };
let keys: JWTVerifyGetKey | undefined;

/** Validates a logout token by section 2.6, and returns what it ends. */
async function validate(token: string): Promise<`sid:${string}` | `sub:${string}`> {
  const issuer = env("KEYCLOAK_ISSUER");
  keys ??= createRemoteJWKSet(new URL(`${issuer}/protocol/openid-connect/certs`));
  const { payload } = await jwtVerify<{ events?: Record<string, unknown> }>(token, keys, {
    issuer,
    audience: env("KEYCLOAK_CLIENT_ID"),
    algorithms: ["RS256"],
    requiredClaims: ["iat", "exp", "jti"],
    clockTolerance: "30 seconds",
  });
  const event = payload.events?.[logoutEvent];
  if (typeof event !== "object" || event === null) throw new Error("no logout event");
  if ("nonce" in payload) throw new Error("a logout token has no nonce");
  if (typeof payload.sid === "string") return `sid:${payload.sid}`;
  if (payload.sub) return `sub:${payload.sub}`; // every session of that person
  throw new Error("neither sid nor sub");
}

export async function POST(request: Request): Promise<Response> {
  try {
    markEnded(await validate(String((await request.formData()).get("logout_token"))));
  } catch (error) {
    console.warn("Back-channel logout failed:", error instanceof Error ? error.message : "unknown cause");
    return Response.json({ error: "invalid_request" }, { status: 400, headers });
  }
  return new Response(null, { headers });
}
