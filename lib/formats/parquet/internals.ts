/** All that is taken from inside hyparquet and its writer. These paths are no public interface: check them on an upgrade. */
export { Encodings, PageTypes } from "hyparquet/src/constants.js";
export { deserializeTCompactProtocol } from "hyparquet/src/thrift.js";
export { wkbToGeojson } from "hyparquet/src/wkb.js";
export { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
export { writeMetadata } from "hyparquet-writer/src/metadata.js";
export { serializeTCompactProtocol } from "hyparquet-writer/src/thrift.js";
