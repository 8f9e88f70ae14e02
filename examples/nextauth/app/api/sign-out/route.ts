// The app's own button. next-auth's signOut() clears only this app's cookie;
// this also ends the SSO session, so that Keycloak tells the other apps.
import { getToken } from "next-auth/jwt";
import type { NextRequest } from "next/server";
import { redirectSignedOut } from "@/lib/auth";
import { env } from "@/lib/env";

export async function POST(request: NextRequest): Promise<Response> {
  const home = new URL(env("NEXTAUTH_URL"));
  if (request.headers.get("Origin") !== home.origin) {
    return new Response("Use the app's own sign-out button.", { status: 403 });
  }
  const logout = new URL(`${env("KEYCLOAK_ISSUER")}/protocol/openid-connect/logout`);
  logout.searchParams.set("client_id", env("KEYCLOAK_CLIENT_ID"));
  logout.searchParams.set("post_logout_redirect_uri", home.href);
  const token = await getToken({ req: request });
  if (token?.idToken) logout.searchParams.set("id_token_hint", token.idToken);
  return redirectSignedOut(request, logout);
}
