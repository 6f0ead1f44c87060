// The colours of the map. A grade is an index into SCALE, or CUT_OFF, or CLOSED, as in `colours.py`.

export const INK = "#1b2733";
export const ALARM = "#c4162a";
export const WHITE = "#fff";
export const SCALE = ["#b4bfc9", "#f2d04b", "#f7a829", "#ee7420", "#d43a2a", "#9c1244", "#4f0c4a"];
export const CUT_OFF = SCALE.length;
export const CLOSED = CUT_OFF + 1;
