import { decodeJwt } from "jose";
import type { NextAuthOptions } from "next-auth";
import Keycloak from "next-auth/providers/keycloak";
import { type NextRequest, NextResponse } from "next/server";
import { endedAt } from "./ended";
import { env } from "./env";

declare module "next-auth/jwt" {
  interface JWT {
    sid?: string;
    idToken?: string;
    signedInAt?: number;
  }
}

export function authOptions(): NextAuthOptions {
  return {
    session: { strategy: "jwt" },
    providers: [
      Keycloak({
        issuer: env("KEYCLOAK_ISSUER"),
        clientId: env("KEYCLOAK_CLIENT_ID"),
        clientSecret: env("KEYCLOAK_CLIENT_SECRET"),
      }),
    ],
    callbacks: {
      // getServerSession runs this at every request. getToken and the withAuth
      // middleware only decrypt the cookie, so never let people in by them alone.
      jwt({ token, account }) {
        if (account?.id_token) {
          const { sid } = decodeJwt<{ sid: string }>(account.id_token);
          return { ...token, sid, idToken: account.id_token, signedInAt: Date.now() };
        }
        if (!token.sid || endedAt(`sid:${token.sid}`) || endedAt(`sub:${token.sub}`) >= (token.signedInAt ?? 0)) {
          throw new Error("The Keycloak session has ended"); // next-auth then treats the cookie as no session
        }
        return token;
      },
    },
  };
}

/** A redirect that clears the session cookie, which next-auth splits when it is large. */
export function redirectSignedOut(request: NextRequest, to: URL): NextResponse {
  const response = NextResponse.redirect(to, 303);
  response.headers.set("Cache-Control", "no-store");
  for (const { name } of request.cookies.getAll()) {
    if (name.includes("next-auth.session-token")) {
      response.cookies.set(name, "", { maxAge: 0, path: "/", secure: name.startsWith("__Secure-") });
    }
  }
  return response;
}
