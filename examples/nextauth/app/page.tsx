import { getServerSession } from "next-auth";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { authOptions } from "@/lib/auth";

export const dynamic = "force-dynamic";

export default async function Dashboard(): Promise<ReactNode> {
  const session = await getServerSession(authOptions());
  if (!session) redirect("/api/auth/signin");
  return (
    <main>
      <h1>Next dashboard</h1>
      <p>Signed in as {session.user?.name}.</p>
      <form method="post" action="/api/sign-out">
        <button id="sign-out">Sign out</button>
      </form>
    </main>
  );
}
