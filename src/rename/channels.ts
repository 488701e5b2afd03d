// A form's fields, the `permit` that lets them in, and the code that reads or tests them change together, or none does.
import { insertBefore } from "../ruby/edits.js";
import type { Judge } from "./judge.js";
import type { Channel, Spot } from "./meaning.js";

const hold = (spot: Spot, reason: string): Spot =>
  spot.reason ? spot : { ...spot, reason, message: spot.message.replace("becomes", "may have to become") };

/** Permits the new name, and leaves the old one for a person to take out. */
function permittingBoth(spot: Spot, reason: string): Spot[] {
  const { file, at, name } = spot;
  const line = file.text(file.lineSpanAt(at.start));
  const left = { ...spot, message: `\`${name!.from}\` is still permitted`, edits: [], reason };
  if (new RegExp(`[:"' [(]${name!.to}\\b["']?,? ?[:"']?${name!.from}\\b`).test(line)) return [left];
  const [before, after] = [file.raw[at.start - 1]!, file.raw[at.end]!];
  const isKey = after === ":" || /^["']? *=>/.test(file.raw.slice(at.end, at.end + 8));
  if (isKey) return [hold(spot, reason)];
  const sign = /[:"']/.test(before) ? before : "";
  const text = sign ? `${sign}${name!.to}${sign === ":" ? "" : sign}, ` : `${name!.to} `;
  const start = at.start - sign.length;
  return [
    { ...spot, message: `\`${name!.to}\` is permitted too`, edits: [insertBefore({ start, end: start }, text)] },
    left,
  ];
}

export function settleChannels(spots: readonly Spot[], judge: Judge): Spot[] {
  const locate = ({ file, at }: Spot): string => judge.locate({ file, start: at.start });
  const on = (...channels: Channel[]): Spot[] => spots.filter(({ channel }) => channel && channels.includes(channel));
  const [fields, permits] = [on("field", "spelled field"), on("permit", "shared permit", "general permit")];
  const isNear = ({ file }: Spot): boolean => judge.isAbout(file) || judge.isSole(judge.names.main);
  const blocking = permits.length > 0 ? permits.find(({ reason }) => reason) : on("list")[0];
  // Without a `permit`, nothing shows that a parameter ever reaches the record.
  const isLoose = ({ channel }: Spot): boolean => channel === "spelled field" && permits.length === 0;
  const hasField = fields.some((spot) => !spot.reason && !isLoose(spot));
  const heldField = fields.find((spot) => spot.reason && isNear(spot));
  const hasApi = on("api").length > 0;
  return spots.flatMap((spot) => {
    if (!spot.channel || spot.reason) return spot;
    if (blocking) return hold(spot, `it goes with the name that is held at ${locate(blocking)}, which may permit it`);
    if (isLoose(spot)) return hold(spot, "nothing is seen to permit this parameter for the record");
    if (!hasField) return hold(spot, "no form is seen to send this parameter, so a script or a client may");
    if (spot.channel === "shared permit" || (spot.channel === "general permit" && hasApi))
      return permittingBoth(spot, "it also serves an API, whose clients may send the old name");
    return permits.includes(spot) && heldField
      ? permittingBoth(spot, `the field at ${locate(heldField)} may still send it`)
      : spot;
  });
}
