// Compares pagereel's GIFs with ffmpeg's one-line palette command. Run `npm run build` first.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { planEncoding, startEncoder } from '../dist/encode/index.js';
import { ENCODING } from '../dist/options/encoding.js';
import { parseGroup } from '../dist/options/parse.js';
import { Job } from '../dist/system/job.js';

const [WIDTH, HEIGHT, FPS, FRAMES] = [640, 360, 25, 75];
const ONE_LINER = 'split[a][b];[a]palettegen[p];[b][p]paletteuse';
const CLIPS = { UI: drawInterface, Gradient: drawGradient };

const folder = mkdtempSync(join(tmpdir(), 'pagereel-bench-'));
try {
  console.log('| Clip | Made by | Size | PSNR | PSNR, blurred |\n| --- | --- | --- | --- | --- |');
  for (const [name, draw] of Object.entries(CLIPS)) await compare(name, draw);
} finally {
  rmSync(folder, { recursive: true });
}

async function compare(name, draw) {
  const pictures = [];
  for (let index = 0; index < FRAMES; index++) {
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}">${draw(index / FPS)}</svg>`;
    pictures.push(await sharp(Buffer.from(svg)).removeAlpha().png().toBuffer());
  }
  const makers = {
    pagereel: (file) => withPagereel(pictures, file),
    ffmpeg: (file) => withFfmpeg(pictures, ONE_LINER, file),
    'ffmpeg, no dither': (file) => withFfmpeg(pictures, `${ONE_LINER}=dither=none`, file),
  };
  for (const [maker, make] of Object.entries(makers)) {
    const file = join(folder, `${name} ${maker}.gif`);
    await make(file);
    const errors = [await psnr(pictures, file), await psnr(pictures, file, 1.5)].map(
      (dB) => `${dB.toFixed(1)} dB`,
    );
    console.log(
      `| ${name} | ${maker} | ${Math.round(statSync(file).size / 1000)} kB | ${errors.join(' | ')} |`,
    );
  }
}

async function withPagereel(pictures, file) {
  const job = new Job();
  try {
    const rate = { numerator: FPS, denominator: 1 };
    const request = {
      ...parseGroup(ENCODING, {}),
      outputs: [file],
      rate,
      alpha: false,
      start: 0,
      speed: 1,
      draft: false,
    };
    const encoder = startEncoder(
      await planEncoding(request, job),
      { width: WIDTH, height: HEIGHT, format: 'png' },
      job,
    );
    for (const picture of pictures) await encoder.write(picture);
    await encoder.finish();
    await encoder.commit();
  } finally {
    await job.end();
  }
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
  const { delay } = await gif.metadata();
  const pages = await gif.removeAlpha().raw().toBuffer();
  const pageAt = delay.flatMap((ms, page) => Array((ms * FPS) / 1000).fill(page));
  const bytes = WIDTH * HEIGHT * 3;
  const pixelsOf = (image) => (sigma ? image.blur({ sigma, precision: 'float' }) : image).raw().toBuffer();
  let squares = 0;
  for (const [index, picture] of pictures.entries()) {
    const page = pages.subarray(pageAt[index] * bytes, (pageAt[index] + 1) * bytes);
    const got = await pixelsOf(sharp(page, { raw: { width: WIDTH, height: HEIGHT, channels: 3 } }));
    const wanted = await pixelsOf(sharp(picture));
    for (let byte = 0; byte < bytes; byte++) squares += (got[byte] - wanted[byte]) ** 2;
  }
  return 10 * Math.log10((255 ** 2 * bytes * pictures.length) / squares);
}

/** A list, a moving pointer, and a dialog with a shadow that fades in and is typed into. */
function drawInterface(seconds) {
  const progress = (from, to) => Math.min(1, Math.max(0, (seconds - from) / (to - from)));
  const rows = ['Plan the launch', 'Write the notes', 'Record a demo', 'Tell everyone'].map(
    (title, row) => `<g transform="translate(170 ${70 + row * 66})">
      <rect width="440" height="54" rx="8" fill="#fff" stroke="#d8dee9"/>
      <circle cx="28" cy="27" r="12" fill="hsl(${row * 80} 70% 55%)"/><text x="54" y="33">${title}</text></g>`,
  );
  return `<filter id="soft"><feGaussianBlur stdDeviation="8"/></filter>
    <g font-family="sans-serif" font-size="17" fill="#1f2933">
    <rect width="640" height="360" fill="#f3f5f9"/><rect width="140" height="360" fill="#22304a"/>
    <text x="20" y="40" fill="#fff">Tasks</text><rect x="520" y="18" width="90" height="34" rx="6" fill="#2f6fed"/>${rows.join('')}
    <g opacity="${progress(0.8, 1.2)}" transform="translate(0 ${30 - 30 * progress(0.8, 1.2)})">
      <rect x="200" y="118" width="320" height="130" opacity=".4" filter="url(#soft)"/>
      <rect x="200" y="110" width="320" height="130" rx="10" fill="#fff"/>
      <text x="224" y="180">${'Buy milk and coffee'.slice(0, 19 * progress(1.3, 2.4))}</text></g>
    <path transform="translate(${240 + 320 * progress(0, 0.7)} ${300 - 265 * progress(0, 0.7)})" d="M0 0v20l6-5h8z" stroke="#fff"/></g>`;
}

/** A turning gradient, under a glow that crosses it. */
function drawGradient(seconds) {
  return `<linearGradient id="sky" gradientTransform="rotate(${seconds * 20} .5 .5)">
      <stop stop-color="#1b2a6b"/><stop offset=".5" stop-color="#c2357a"/><stop offset="1" stop-color="#ffc857"/></linearGradient>
    <radialGradient id="glow"><stop stop-color="#7ff"/><stop offset="1" stop-color="#7ff" stop-opacity="0"/></radialGradient>
    <rect width="640" height="360" fill="url(#sky)"/><circle cx="${100 + seconds * 150}" cy="180" r="110" fill="url(#glow)"/>`;
}
