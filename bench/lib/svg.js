/** What the charts have in common. No text is escaped. */

/**
 * @param {number} x
 * @param {number} y
 * @param {string} content
 */
export function text(x, y, content, attributes = "") {
  return `<text x="${x.toFixed(1)}" y="${y}" ${attributes}>${content}</text>`;
}

/**
 * It brings its own background, so that it can be read on a dark page too.
 *
 * @param {number} width
 * @param {number} height
 * @param {string} title
 * @param {string[]} elements
 */
export function svgDocument(width, height, title, elements) {
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" ` +
      'font-family="sans-serif" font-size="13" fill="#111">',
    `<title>${title}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...elements,
    "</svg>\n",
  ].join("\n");
}
