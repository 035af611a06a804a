// Converts between a plan's coordinates and the sheet on which the page draws. See sheet.py.

import { screen, work } from "./work.js";

const EMPTY_METRES = 0.002;

export const EMPTY_BACKDROP = {
  sheet: [100, 70, 1 / EMPTY_METRES, 0, 0, -1 / EMPTY_METRES, EMPTY_METRES],
  inDegrees: false,
  metresPerUnit: 1,
  relief: "",
};

export const backdrop = () => screen.comparison?.backdrop ?? work().origin.backdrop;

// Returns the metres in one unit of the sheet.
export const sheetMetres = () => backdrop().sheet[6];

export function toSheet([x, y]) {
  const [originX, originY, rightByX, rightByY, downByX, downByY] = backdrop().sheet;
  const turns = backdrop().inDegrees ? Math.round((x - originX) / 360) : 0;
  const east = x - originX - 360 * turns;
  const north = y - originY;
  return [rightByX * east + rightByY * north, downByX * east + downByY * north];
}

// The coordinates are rounded to about a centimetre.
export function fromSheet([right, down]) {
  const [originX, originY, rightByX, rightByY, downByX, downByY] = backdrop().sheet;
  const determinant = rightByX * downByY - rightByY * downByX;
  const x = originX + (downByY * right - rightByY * down) / determinant;
  const y = originY + (rightByX * down - downByX * right) / determinant;
  const decimals = Math.max(0, Math.round(Math.log10(backdrop().metresPerUnit)) + 2);
  return [x, y].map((value) => Number(value.toFixed(decimals)));
}

export const distance = ([x, y], [otherX, otherY]) => Math.hypot(x - otherX, y - otherY);
export const shifted = ([x, y], [right, down]) => [x + right, y + down];
export const halfway = ([x, y], [otherX, otherY]) => [(x + otherX) / 2, (y + otherY) / 2];

export function boundsOf(points) {
  const bounds = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const [x, y] of points) {
    bounds.left = Math.min(bounds.left, x);
    bounds.right = Math.max(bounds.right, x);
    bounds.top = Math.min(bounds.top, y);
    bounds.bottom = Math.max(bounds.bottom, y);
  }
  return bounds;
}
