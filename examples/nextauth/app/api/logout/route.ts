// Signoff's logout_url. It clears this browser's cookie and sends the browser back.
import type { NextRequest } from "next/server";
import { redirectSignedOut } from "@/lib/auth";
import { env } from "@/lib/env";

// Only Signoff's listener, on any port: anything else would make this an open redirect.
const wayBack = /^http:\/\/127\.0\.0\.1:\d{1,5}\/[\w/-]*$/;

export function GET(request: NextRequest): Response {
  // Not request.nextUrl: Next rewrites 127.0.0.1 to localhost in it.
  const back = new URL(request.url).searchParams.get("return") ?? "";
  const to = wayBack.test(back) && URL.canParse(back) ? back : env("NEXTAUTH_URL");
  return redirectSignedOut(request, new URL(to));
}
