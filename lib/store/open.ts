import type { Store } from "./store.ts";
import { isS3, isWeb, normalizeUrl } from "./url.ts";

export interface StoreSettings {
  /** Of an S3 server other than AWS. The SDK's own `AWS_ENDPOINT_URL*` variables work too. */
  readonly endpoint?: string;
  /** In a folder, the prefix under which files are written before they are renamed into place. */
  readonly temporaryPrefix?: string;
  /** The only web addresses that may be read, each ending in a slash. Default: any. */
  readonly webPlaces?: readonly string[];
}

export type OpenStore = (location: string, settings?: StoreSettings) => Promise<Store>;

/** Each kind of store is loaded when it is first opened. */
export const openStore: OpenStore = async (location, settings = {}) => {
  if (isWeb(location)) return new (await import("./web.ts")).WebStore(location, settings.webPlaces);
  const url = normalizeUrl(location);
  if (!isS3(url)) return new (await import("./folder.ts")).FolderStore(url, settings.temporaryPrefix);
  const { S3Store } = await import("./s3.ts");
  return new S3Store(url, settings.endpoint);
};

/** Opens every store at one endpoint. */
export function openStoreAt(endpoint: string | undefined): OpenStore {
  return (location, settings) => openStore(location, { endpoint, ...settings });
}
