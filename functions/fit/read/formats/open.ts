/** Tells a member's format by its first bytes, and loads that format's reader alone. */
import { InputError } from "../../../../lib/errors.ts";
import { withHead } from "../../../../lib/source.ts";
import type { Access, Contents, Member } from "./contents.ts";
import { npyContents, rawContents } from "./raw.ts";

const HEAD_BYTES = 2 ** 16;

export async function openContents(member: Member, access: Access): Promise<Contents> {
  if (member.store) throw new InputError(member.name, "is a Zarr store, which cannot be read.");
  const file = access.open(member.file);
  if (access.options.shape) return rawContents(file, access.options.shape, access.options);
  const head = await file.read(0, HEAD_BYTES);
  return npyContents(withHead(file, head));
}
