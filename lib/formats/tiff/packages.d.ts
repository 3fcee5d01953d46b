declare module "proj4js-definitions" {
  const definitions: [code: string, proj: string][];
  export default definitions;
}

// The package's own declarations do not resolve under Node's rules for modules.
declare module "geotiff-geokeys-to-proj4" {
  export type GeoKeys = Readonly<Record<string, number | undefined>>;
  export function toProj4(keys: GeoKeys): {
    proj4: string;
    conversionParameters: { x: number; y: number; z: number };
    errors: Record<string, unknown>;
  };
}
