// Compares pagereel's GIFs with ffmpeg's one-line palette command, and with gifski if that is on the PATH.
// Run `npm run build` first.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import which from 'which';
import { Encoder, planEncoding } from '../dist/encode/index.js';
import { ENCODING } from '../dist/options/encoding.js';
import { parseGroup } from '../dist/options/parse.js';
import { pngImage } from '../dist/system/images.js';
import { Job } from '../dist/system/job.js';
import { beside, printHead, printRow, scratch } from './setting.js';

const [WIDTH, HEIGHT, FPS, FRAMES] = [640, 360, 25, 75];
const ONE_LINER = 'split[a][b];[a]palettegen[p];[b][p]paletteuse';
const CLIPS = { Demo: recordDemo, Gradient: drawGradient };
const gifski = await which('gifski', { nothrow: true });

printHead('Clip', 'Made by', 'Size', 'PSNR', 'PSNR, blurred');
for (const [name, make] of Object.entries(CLIPS)) await compare(name, await make());

async function compare(name, pictures) {
  let lastSize;
  const makers = {
    pagereel: (file) => withPagereel(pictures, file),
    ffmpeg: (file) => withFfmpeg(pictures, ONE_LINER, file),
  };
  for (const quality of gifski ? [90, 60] : []) {
    makers[`gifski --quality ${quality}`] = (file) => withGifski(pictures, quality, file);
    makers[`pagereel, as small as gifski's ${quality}`] = (file) => withPagereel(pictures, file, lastSize);
  }
  for (const [maker, make] of Object.entries(makers)) {
    const file = join(scratch, `${name} ${maker}.gif`);
    await make(file);
    lastSize = statSync(file).size;
    const errors = [await psnr(pictures, file), await psnr(pictures, file, 1.5)];
    printRow(name, maker, `${Math.round(lastSize / 1000)} kB`, ...errors.map((dB) => `${dB.toFixed(1)} dB`));
  }
}

async function withPagereel(pictures, file, maxSize) {
  const job = new Job({ onWarning: ({ message }) => console.error(message) });
  try {
    const request = {
      ...{ ...parseGroup(ENCODING, {}), maxSize, outputs: [file] },
      ...{ rate: { numerator: FPS, denominator: 1 }, alpha: false, start: 0, draft: false },
    };
    const images = pictures.map((png) => pngImage(png.toString('base64')));
    const encoder = new Encoder(await planEncoding(request, job), images[0], job);
    for (const image of images) await encoder.write(image);
    await encoder.finish();
    await encoder.commit();
  } finally {
    await job.end();
  }
}

function withGifski(pictures, quality, file) {
  const names = pictures.map((picture, index) => {
    writeFileSync(join(scratch, `${index}.png`), picture);
    return `${index}.png`;
  });
  const args = ['--quiet', '--no-sort', '--fps', FPS, '--width', WIDTH, '--quality', quality, '-o', file];
  execFileSync(gifski, [...args, ...names], { cwd: scratch });
}

function withFfmpeg(pictures, filters, file) {
  const args = [
    '-v',
    'error',
    '-f',
    'image2pipe',
    '-framerate',
    String(FPS),
    '-i',
    '-',
    '-vf',
    filters,
    file,
  ];
  execFileSync('ffmpeg', args, { input: Buffer.concat(pictures) });
}

/** With `sigma`, blurs both pictures first, as the eye does: that hides the grain of a dither, but not banding. */
async function psnr(pictures, file, sigma) {
  const gif = sharp(file, { animated: true });
  const { delay, width, pageHeight: height } = await gif.metadata();
  const pages = await gif.removeAlpha().raw().toBuffer();
  const pageAt = delay.flatMap((ms, page) => Array(Math.round((ms * FPS) / 1000)).fill(page));
  const { height: wantedHeight } = await sharp(pictures[0]).metadata();
  const pixelsOf = (image) => (sigma ? image.blur({ sigma, precision: 'float' }) : image).raw().toBuffer();
  let [squares, count] = [0, 0];
  for (const [index, picture] of pictures.entries()) {
    const start = (pageAt[index] ?? pageAt.at(-1)) * width * height * 3;
    const page = sharp(pages.subarray(start, start + width * height * 3), {
      raw: { width, height, channels: 3 },
    });
    // --max-size may have made it smaller.
    const got = await pixelsOf(page.resize(WIDTH, wantedHeight, { fit: 'fill' }));
    const wanted = await pixelsOf(sharp(picture).removeAlpha());
    for (let byte = 0; byte < got.length; byte++) squares += (got[byte] - wanted[byte]) ** 2;
    count += got.length;
  }
  return 10 * Math.log10((255 ** 2 * count) / squares);
}

/** The first 8 s of the benchmark's demo, which have a chart, a dialog, typing and two zooms. */
function recordDemo() {
  const frames = join(scratch, 'frames');
  const flags = ['--fps', FPS, '-d', 8, '--output-width', WIDTH, '--allow', 'step-incomplete', '--quiet'];
  const args = ['run', beside('pages/bookings.yaml'), '-o', join(frames, '%03d.png'), ...flags];
  execFileSync(process.execPath, [beside('../dist/cli/main.js'), ...args]);
  return readdirSync(frames).map((name) => readFileSync(join(frames, name)));
}

/** A turning gradient, under a glow that crosses it. */
function drawGradient() {
  const svgAt = (seconds) => `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}">
    <linearGradient id="sky" gradientTransform="rotate(${seconds * 20} .5 .5)">
      <stop stop-color="#1b2a6b"/><stop offset=".5" stop-color="#c2357a"/><stop offset="1" stop-color="#ffc857"/></linearGradient>
    <radialGradient id="glow"><stop stop-color="#7ff"/><stop offset="1" stop-color="#7ff" stop-opacity="0"/></radialGradient>
    <rect width="640" height="360" fill="url(#sky)"/><circle cx="${100 + seconds * 150}" cy="180" r="110" fill="url(#glow)"/></svg>`;
  const draw = (_, index) =>
    sharp(Buffer.from(svgAt(index / FPS)))
      .removeAlpha()
      .png()
      .toBuffer();
  return Promise.all(Array.from({ length: FRAMES }, draw));
}
