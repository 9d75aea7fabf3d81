import { statfsSync } from "node:fs";

/** PostgreSQL writes its log in files of 16 MB, and removes one that it could not finish. */
const LEAST_ROOM_BYTES = 32 * 1024 * 1024;

/** Whether the file system that holds `path` has too little room for the database. */
export function isDiskFull(path: string): boolean {
  try {
    const { bavail, bsize, files, ffree } = statfsSync(path);
    return bavail * bsize < LEAST_ROOM_BYTES || (files > 0 && ffree === 0);
  } catch {
    return false;
  }
}
