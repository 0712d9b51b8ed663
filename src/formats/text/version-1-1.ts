// The types that YAML 1.1 has and 1.2 dropped.
import { withoutSmallBigInt } from '#core';

const TIMESTAMP =
  /^(\d{4})-(\d\d?)-(\d\d?)(?:(?:[tT]|[ \t]+)(\d\d?):(\d\d?):(\d\d?)(?:\.(\d+))?(?:[ \t]*(?:Z|([-+])([012]?\d)(?::(\d\d))?))?)?$/;

/** Undefined if the text is just a string. A date that does not exist gives an invalid Date. */
export function valueInVersion11(text: string): unknown {
  if (/^(?:Y|y|[Yy]es|YES|[Oo]n|ON)$/.test(text)) return true;
  if (/^(?:N|n|[Nn]o|NO|[Oo]ff|OFF)$/.test(text)) return false;
  const magnitude = magnitudeOf(text.replace(/^[-+]/, ''));
  if (magnitude === undefined) return toDate(text);
  const value = withoutSmallBigInt(magnitude);
  return text.startsWith('-') ? -value : value;
}

function magnitudeOf(text: string): number | bigint | undefined {
  const digits = text.replaceAll('_', '');
  if (/^0[0-7_]+$/.test(text)) return BigInt(`0o${digits}`);
  if (/^(?:0b_*[01][01_]*|0x_*[\da-fA-F][\da-fA-F_]*|\d[\d_]*)$/.test(text)) return BigInt(digits);
  if (/^(?:\d[\d_]*(?:\.[\d_]*)?|\._*\d[\d_]*)(?:[eE][-+]?\d+)?$/.test(text)) return Number(digits);
  if (!/^\d[\d_]*(?::[0-5]?\d)+(?:\.[\d_]*)?$/.test(text)) return undefined;
  const parts = digits.split(':');
  return text.includes('.')
    ? parts.reduce((sum, part) => sum * 60 + Number(part), 0)
    : parts.reduce((sum, part) => sum * 60n + BigInt(part), 0n);
}

/** Undefined if the text does not look like a timestamp, and an invalid Date if that date or time does not exist. */
export function toDate(text: string): Date | undefined {
  const match = TIMESTAMP.exec(text);
  if (!match) return undefined;
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = match
    .slice(1, 7)
    .map((part) => Number(part ?? 0));
  const [fraction = '', sign, zoneHours = 0, zoneMinutes = 0] = match.slice(7);
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const isMidnight = hour === 24 && minute + second === 0;
  const isReal = date.getUTCMonth() === month - 1 && (hour < 24 || isMidnight) && minute < 60 && second <= 60;
  const zone = (sign === '-' ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  date.setUTCHours(hour, minute - zone, second, Number(fraction.padEnd(3, '0').slice(0, 3)));
  return isReal ? date : new Date(NaN);
}
