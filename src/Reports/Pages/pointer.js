// Tells what a map holds at a place. MapData.cs writes the data. Users' names reach the page only as text.
const atlas = JSON.parse(document.getElementById('map-data').textContent);

async function inflate(layer) {
  const packed = Uint8Array.from(atob(layer.codes), letter => letter.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream('deflate'));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const codes = new Uint16Array(planes.length / 2);
  for (let i = 0, code = 0; i < codes.length; i++) {
    code += planes[i] + 256 * planes[codes.length + i];
    code %= 65536;
    codes[i] = code;
  }
  return codes;
}

async function valueAt(layer, pixel) {
  layer.inflated ??= inflate(layer);
  const code = (await layer.inflated)[pixel];
  const value = layer.scale[0] + (code - 1) * layer.scale[1];
  return code === 0 ? NaN : layer.log ? Math.exp(value) : value;
}

// A number with no more digits than its layer's step can vouch for.
function shown(value, layer) {
  const step = layer.scale[1] * (layer.log ? value : 1);
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.ceil(Math.log10(step)) + 1;
  const rounded = digits > 0 ? Number(value.toPrecision(Math.min(digits, 4))) : 0;
  return rounded.toLocaleString('en', { maximumSignificantDigits: 4 }).replace('-', '−');
}

async function lineOf(reading, pixel) {
  const layers = reading.layers.map(number => atlas.layers[number]);
  const values = await Promise.all(layers.map(layer => valueAt(layer, pixel)));
  if (Number.isNaN(values[0])) return null;
  if (reading.texts !== undefined) {
    reading.list ??= reading.texts.split('\n');
    const text = reading.list[Math.round(values[0])];
    return text && reading.label ? `${reading.label}: ${text}` : text;
  }
  if (reading.percent) return values[0] > 0 ? `${Math.round(100 * values[0])}%\t${reading.label}` : null;
  const [value, low, high] = values.map((number, i) => shown(number, layers[i]));
  return `${reading.label}: ${value}${low === undefined ? '' : ` (95% interval ${low} to ${high})`}`;
}

function degreesAt(frame, across, down) {
  const side = Math.sqrt(frame.degrees.length / 2);
  const [u, v] = [across, down].map(share => Math.min(share, 0.999999) * (side - 1));
  const corner = (i, j, axis) => frame.degrees[2 * ((Math.floor(v) + j) * side + Math.floor(u) + i) + axis] ?? NaN;
  const between = (a, b, share) => a + share * (b - a - 360 * Math.round((b - a) / 360));
  const along = (j, axis) => between(corner(0, j, axis), corner(1, j, axis), u % 1);
  const [east, north] = [0, 1].map(axis => between(along(0, axis), along(1, axis), v % 1));
  const decimals = Math.max(1, Math.ceil(Math.log10(111000 * frame.scale / frame.metres)));
  const angle = (value, sides) => `${Math.abs(value).toFixed(decimals)}°${sides[value < 0 ? 1 : 0]}`;
  return Number.isNaN(east + north) ? '' : `${angle(north, 'NS')} ${angle(east - 360 * Math.round(east / 360), 'EW')}`;
}

function placeAt(frame, x, y) {
  const [left, top, width, height] = frame.box;
  const decimals = Math.min(12, Math.max(0, Math.ceil(Math.log10(frame.scale))));
  const plane = [frame.origin[0] + (x - left) / frame.scale, frame.origin[1] - (y - top) / frame.scale];
  const coordinates = frame.onlyDegrees ? '' : `x ${plane[0].toFixed(decimals)}, y ${plane[1].toFixed(decimals)}`;
  return [coordinates, frame.degrees ? degreesAt(frame, (x - left) / width, (y - top) / height) : ''].filter(Boolean).join(' · ');
}

// The lines for a place in a figure's own units. A station counts within the reach.
async function describe(map, x, y, reach) {
  const frame = atlas.frames[map.frame];
  const [left, top, width, height] = frame.box;
  if (x < left || x > left + width || y < top || y > top + height) return [];
  const distance = station => Math.hypot(station.at[0] - x, station.at[1] - y);
  const station = frame.stations.filter(one => distance(one) < reach).sort((a, b) => distance(a) - distance(b))[0];
  const lines = [placeAt(frame, x, y), station?.text];
  if (frame.pixels) {
    const [firstX, firstY, cellWidth, cellHeight, columns, rows] = frame.pixels;
    const column = Math.floor((x - firstX) / cellWidth);
    const row = Math.floor((y - firstY) / cellHeight);
    if (column >= 0 && column < columns && row >= 0 && row < rows) {
      lines.push(...await Promise.all(map.readings.map(reading => lineOf(reading, row * columns + column))));
    }
  }
  return lines.filter(Boolean);
}

const tip = document.querySelector('.probe');
let latestQuestion = 0;

function hideTip() {
  latestQuestion++;
  tip.hidden = true;
}

async function showTip(event, map, x, y, reach) {
  const question = ++latestQuestion;
  const lines = await describe(map, x, y, reach);
  if (question !== latestQuestion) return;
  tip.textContent = lines.join('\n');
  tip.hidden = lines.length === 0;
  tip.style.left = '0';
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, document.documentElement.clientWidth - tip.offsetWidth))}px`;
  const fitsBelow = event.clientY + 14 + tip.offsetHeight < innerHeight && event.pointerType !== 'touch';
  tip.style.top = `${Math.max(0, fitsBelow ? event.clientY + 14 : event.clientY - 24 - tip.offsetHeight)}px`;
}

for (const image of document.querySelectorAll('img[data-map]')) {
  image.onpointermove = image.onpointerdown = event => {
    const box = image.getBoundingClientRect();
    const unit = image.naturalWidth / box.width;
    showTip(event, atlas.maps[image.dataset.map], (event.clientX - box.left) * unit, (event.clientY - box.top) * unit, 7 * unit);
  };
  image.onmouseleave = hideTip;
}
addEventListener('scroll', hideTip);
