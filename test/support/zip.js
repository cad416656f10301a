import yazl from 'yazl';

/** The bytes of a ZIP file with these files. */
export async function zipOf(files, options) {
  const zip = new yazl.ZipFile();
  for (const [name, content] of Object.entries(files)) zip.addBuffer(Buffer.from(content), name, options);
  zip.end();
  return Buffer.concat(await zip.outputStream.toArray());
}

export const jsonLines = (lines) => lines.map((line) => `${JSON.stringify(line)}\n`).join('');
