// What Keycloak has said is over. A JWT session cannot be deleted, so it is refused instead.
//
// These are files, so that a restart forgets nothing. With several instances, use
// your database. An entry may be removed once it is older than the session's maxAge.
import { createHash } from "node:crypto";
import { mkdirSync, statSync, writeFileSync } from "node:fs";
import { env } from "./env";

type Key = `sid:${string}` | `sub:${string}`;

function file(key: Key): string {
  return `${env("ENDED_SESSIONS_DIR")}/${createHash("sha256").update(key).digest("hex")}`;
}

export function markEnded(key: Key): void {
  mkdirSync(env("ENDED_SESSIONS_DIR"), { recursive: true });
  writeFileSync(/* turbopackIgnore: true */ file(key), "");
}

/** When it ended, in milliseconds since 1970; 0 if it has not. */
export function endedAt(key: Key): number {
  return statSync(/* turbopackIgnore: true */ file(key), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}
