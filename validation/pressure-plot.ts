const across = (x) => (60 + 560 * x).toFixed(1);
/** Suction is upwards. */
const down = (cp) => (50 + 120 * (cp + 1.5)).toFixed(1);
const text = (x, y, anchor, words) => `<text x="${x}" y="${y}" text-anchor="${anchor}">${words}</text>`;
const ring = (x, y) => `<circle cx="${x}" cy="${y}" r="2.5" fill="none" stroke="#b3401e"/>`;
const line = (path, colour, width = 1) => `<path d="${path}" fill="none" stroke="${colour}" stroke-width="${width}"/>`;

/** An SVG of the computed pressure round a section of unit chord, over measured points. */
export function pressurePlot(title, computed, measured, source) {
  return [
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 650 460" font-family="sans-serif" font-size="13">',
    `<title>${title}</title>`,
    '<rect width="650" height="460" fill="white"/>',
    text(340, 28, 'middle', title),
    ...[0, 0.2, 0.4, 0.6, 0.8, 1].map((x) => line(`M${across(x)} 50V410`, '#ddd') + text(across(x), 428, 'middle', x)),
    ...[-1.5, -1, -0.5, 0, 0.5, 1, 1.5].map(
      (cp) => line(`M60 ${down(cp)}H620`, '#ddd') + text(54, down(cp + 0.035), 'end', cp),
    ),
    text(340, 450, 'middle', 'x / c'),
    text(18, 234, 'middle', 'Cp'),
    ...measured.map(({ x, cp }) => ring(across(x), down(cp))),
    line(`M${computed.map(({ x, cp }) => `${across(x)} ${down(cp)}`).join(' ')}Z`, '#1f5fa8', 1.6),
    line('M410 70h24', '#1f5fa8', 1.6) + text(442, 74, 'start', 'shockmesh'),
    ring(422, 90) + text(442, 94, 'start', source),
    '</svg>\n',
  ].join('\n');
}
