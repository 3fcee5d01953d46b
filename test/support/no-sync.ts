/** Importing this turns `fsync` off in the test's own process. Hundreds of tiny runs would mostly wait for the disk. */
import { open } from "node:fs/promises";

const file = await open(new URL(import.meta.url));
export const fileHandles = Object.getPrototypeOf(file);
fileHandles.sync = async () => {};
await file.close();
