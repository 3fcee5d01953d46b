import { parseXml, XmlElement, XmlError } from "@rgrove/parse-xml";
import { InputError } from "../errors.ts";

/** The root element. `what` names the text within the file, for the message. */
export function readXml(file: string, text: string, what: string): XmlElement {
  try {
    return parseXml(text.trim(), { ignoreUndefinedEntities: true }).root as XmlElement;
  } catch (error) {
    // The parser calls itself for each level, so deep nesting is a RangeError.
    if (!(error instanceof XmlError || error instanceof RangeError)) throw error;
    throw new InputError(
      file,
      `${what} is not sound XML: ${error.message.split("\n")[0]}. Fetch or export the file again.`,
    );
  }
}

export function childrenOf(parent: XmlElement | undefined, name: string): XmlElement[] {
  return (parent?.children ?? []).filter(
    (child): child is XmlElement => child instanceof XmlElement && child.name === name,
  );
}

/** The text of the first element along this path. Undefined if there is none, or it is blank. */
export function textAt(parent: XmlElement | undefined, ...path: string[]): string | undefined {
  return path.reduce((element, name) => childrenOf(element, name)[0], parent)?.text.trim() || undefined;
}
