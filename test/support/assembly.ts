/** Reads a synthesized stack as CloudFormation would get it: the template, and the assets that it points to. */
import { readFileSync } from "node:fs";
import { join } from "node:path";

const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

export function readAssembly(folder, stack = "Sheaf") {
  const templateFile = join(folder, `${stack}.template.json`);
  const template = readJson(templateFile);
  const assets = Object.values(readJson(folder, `${stack}.assets.json`).files);
  const assetPath = (key) => {
    const asset = assets.find(({ destinations }) => Object.values(destinations).some((to) => to.objectKey === key));
    return join(folder, asset.source.path);
  };
  return {
    templateFile,
    template,
    /** `[logical id, resource]` pairs. */
    resources: (type) => Object.entries(template.Resources).filter(([, resource]) => resource.Type === type),
    /** A state machine's definition as text, before its `DefinitionSubstitutions`. */
    definitionOf: (machine) => readFileSync(assetPath(machine.Properties.DefinitionS3Location.Key), "utf8"),
    /** The folder that is zipped for a function. */
    codeOf: (lambda) => assetPath(lambda.Properties.Code.S3Key),
  };
}
