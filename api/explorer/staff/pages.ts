import type { Served } from "../site/site.ts";
import { accountAdminPages } from "./accounts.tsx";
import { anchorListPages } from "./anchors.tsx";
import { auditPages } from "./audit.tsx";
import { casePages } from "./cases.tsx";
import { evidencePages } from "./evidence.tsx";
import { inboxPages } from "./inbox.tsx";
import { memberPages } from "./members.tsx";
import { standingPages } from "./standing.tsx";
import { voidPages } from "./voids.tsx";

/** In the order of the menu. */
export const staffPages: Served[] = [
  ...[inboxPages, casePages, evidencePages, voidPages, standingPages, anchorListPages].flat(),
  ...[accountAdminPages, memberPages, auditPages].flat(),
];
