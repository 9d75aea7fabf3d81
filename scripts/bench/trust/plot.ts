export interface Row {
  attack: string;
  unweighted: number;
  score: number;
  reliability: number;
}

const SERIES = [
  { field: "unweighted", label: "Every weight 1", color: "#9aa4b2" },
  { field: "score", label: "score", color: "#e0913a" },
  { field: "reliability", label: "reliability", color: "#1f6feb" },
] as const;

const [LEFT, WIDTH, TOP, ROW, BAR] = [340, 440, 56, 50, 12];

/** A bar chart of the results, as SVG. */
export function plot(rows: Row[]): string {
  const x = (value: number): number => Math.round(LEFT + value * WIDTH);
  const bottom = TOP + rows.length * ROW;
  const legend = SERIES.map(
    ({ label, color }, index) =>
      `<rect x="${[340, 480, 570][index]}" y="16" width="12" height="12" fill="${color}"/><text x="${([340, 480, 570][index] ?? 0) + 18}" y="27">${label}</text>`,
  );
  const grid = [0, 0.25, 0.5, 0.75, 1].map(
    (tick) =>
      `<path d="M${x(tick)} ${TOP - 8}V${bottom}" stroke="${tick === 0.5 ? "#57606a" : "#e3e7ec"}"/><text x="${x(tick)}" y="${bottom + 18}" text-anchor="middle">${tick}</text>`,
  );
  const bars = rows.flatMap((row, index) => [
    `<text x="${LEFT - 10}" y="${TOP + index * ROW + 23}" text-anchor="end">${row.attack}</text>`,
    ...SERIES.map(({ field, color }, place) => {
      const y = TOP + index * ROW + place * (BAR + 1);
      return `<rect x="${LEFT}" y="${y}" width="${x(row[field]) - LEFT}" height="${BAR}" fill="${color}"/><text x="${x(row[field]) + 5}" y="${y + 10}" font-size="10">${row[field].toFixed(3)}</text>`;
    }),
  ]);
  const caption = `<text x="${x(0.5)}" y="${bottom + 38}" text-anchor="middle">AUC: 0.5 is a coin toss, and below it bad users outscore good ones</text>`;
  const parts = ['<rect width="100%" height="100%" fill="#fff"/>', ...legend, ...grid, ...bars, caption];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="810" height="${bottom + 52}" font-family="sans-serif" font-size="12" fill="#1f2328">\n${parts.join("\n")}\n</svg>\n`;
}
