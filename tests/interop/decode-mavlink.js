// Decodes MAVLink from standard input with node-mavlink, and prints one JSON object for each frame with a good checksum.
const { MavLinkPacketSplitter, MavLinkPacketParser, minimal, common, development } = require("node-mavlink");

const registry = { ...minimal.REGISTRY, ...common.REGISTRY, ...development.REGISTRY };
const magicNumbers = Object.fromEntries(Object.values(registry).map(type => [type.MSG_ID, type.MAGIC_NUMBER]));
process.stdin.pipe(new MavLinkPacketSplitter({}, { magicNumbers })).pipe(new MavLinkPacketParser()).on("data", packet => {
  const type = registry[packet.header.msgid];
  const message = {
    message: type.MSG_NAME, bytes: packet.buffer.length, seq: packet.header.seq, sysid: packet.header.sysid, ...packet.protocol.data(packet.payload, type),
  };
  console.log(JSON.stringify(message, (_, value) => typeof value === "bigint" ? Number(value) : value));
});
