// Uses the viewer's page as a person would. Prints [name, got, expected] for each check of view.pl.
import pg from "pg";
import { chromium } from "playwright-core";

const [executablePath, markup, ships, flat, feed] = process.argv.slice(2);
const [WIDTH, HEIGHT] = [1100, 600];
const problems = [];

const browser = await chromium.launch({
  executablePath,
  args: ["--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
    "--disable-sync", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
});
const page = await browser.newPage({ viewport: { width: WIDTH, height: HEIGHT } });
page.setDefaultTimeout(60_000);
page.on("pageerror", (error) => problems.push(error.message));
page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
page.on("request", (request) => request.url().startsWith("http://127.0.0.1:") || problems.push(request.url()));

const check = (name, got, expected) => console.log(JSON.stringify([name, got, expected]));
const texts = (selector) => page.locator(selector).allTextContents();
const settled = () => page.waitForSelector('body[aria-busy="false"]');

async function open(port, hash = "") {
  await page.goto(`http://127.0.0.1:${port}/${hash}`);
  await settled();
}

// The pixel of a place, at zoom 9 around 3.3, 56.
function pixel(longitude, latitude) {
  const mercator = (degrees) => Math.asinh(Math.tan(degrees * Math.PI / 180)) / (2 * Math.PI);
  const world = 512 * 2 ** 9;
  return [WIDTH / 2 + (longitude - 3.3) / 360 * world, HEIGHT / 2 - (mercator(latitude) - mercator(56)) * world];
}

// The greatest red, green and blue around each of some pixels.
async function coloursAt(...pixels) {
  const picture = [...await page.screenshot()];
  return page.evaluate(async ([bytes, places]) => {
    const image = await globalThis.createImageBitmap(new globalThis.Blob([new Uint8Array(bytes)]));
    const canvas = new globalThis.OffscreenCanvas(image.width, image.height).getContext("2d");
    canvas.drawImage(image, 0, 0);
    return places.map(([x, y]) => [0, 1, 2].map((channel) =>
      Math.max(...canvas.getImageData(x - 3, y - 3, 7, 7).data.filter((_, i) => i % 4 === channel))));
  }, [picture, pixels]);
}

const areBright = async (...pixels) => (await coloursAt(...pixels)).map((rgb) => Math.max(...rgb) > 110);

async function slideTo(second) {
  await page.locator("#slider").fill(String(second));
  await settled();
}

async function listed(action) {
  await action();
  await page.waitForSelector("#visitors");
  return texts("#visitors td button");
}

async function loadAndClick() {
  await open(ships, "#9/56/3.3");
  check("the page loads", await texts("#title, #summary"), ["ships", "3 tracks over 1 h"]);
  check("tracks are drawn where they are", await areBright(pixel(3.3, 56), pixel(3.5, 56.1), pixel(3.3, 56.05)),
    [true, true, false]);
  await page.mouse.click(...pixel(3.3, 56));
  await page.waitForSelector("#details");
  check("a click shows a track, whose id, columns and labels stay text",
    [...await texts("#details h2"), ...(await texts("#details dd")).slice(-2), await page.locator("img, b").count()],
    [markup, "<b>2</b>", "<b>calm</b>", 0]);
  check("and so does pointing at it", (await texts("#tooltip"))[0].startsWith(`${markup} · 2026-01-05 08:`), true);
  check("with charts of its speed and values", await texts("#details figcaption span"),
    ["speed, km/h", "37.3", "depth", "10 to 70"]);
  await page.click("#details header button");
}

async function colour() {
  await page.selectOption("#colour", "depth");
  await settled();
  const ends = () => coloursAt(pixel(3.02, 56), pixel(3.59, 56));

  // The white line of the chosen track goes some time after its card.
  for (let tries = 0; tries < 100 && (await ends()).some((rgb) => Math.min(...rgb) > 250); tries++) {
    await page.waitForTimeout(100);
  }
  const [shallow, deep] = await ends();
  check("a value colours the tracks from blue to red", [shallow[2] > shallow[0], deep[0] > deep[2]], [true, true]);
  await page.selectOption("#colour", "speed, km/h");
}

async function draw() {
  check("a box lists who was there", await listed(async () => {
    await page.click("#draw-box");
    await page.mouse.move(...pixel(3.1, 56.05));
    await page.mouse.down();
    await page.mouse.move(...pixel(3.2, 55.85));
    await page.mouse.up();
  }), [markup, "south"]);
  check("and shows the SQL", /stwindow\(\s*box '\(3\.\d+,56\.0\d+\).*track && w/s.test((await texts("pre"))[0]), true);
  check("so does a polygon", await listed(async () => {
    await page.click("#draw-polygon");
    for (const corner of [[3.2, 56.05], [3.4, 56.05], [3.3, 56.15], [3.2, 56.05]]) {
      await page.mouse.click(...pixel(...corner));
    }
  }), ["north"]);
  await page.click("#visitors header button");
}

async function playAndZoom() {
  await slideTo(1767601800);
  check("the slider sets the clock", await texts("#clock"), ["2026-01-05 08:30:00 UTC"]);
  check("which shows where each was then", await areBright(pixel(3.3, 56), pixel(3.4, 56), pixel(3.1, 56)),
    [true, false, false]);
  await page.selectOption("#rate", "1800");
  await page.click("#play");
  await page.waitForSelector('#clock:text("09:00:00")');
  check("playing moves them to the end", await areBright(pixel(3.3, 56), pixel(3.6, 56)), [false, true]);
  await page.click("#all-time");
  const zoomed = page.waitForResponse(/zxy=10/);
  await page.click(".maplibregl-ctrl-zoom-in");
  await zoomed;
  await settled();
  check("zooming moves them apart", await areBright(pixel(3.3, 56.1), pixel(3.3, 56.1997)), [false, true]);
}

async function crowdedPlane() {
  await open(flat);
  check("a crowded plane shows density", /^Too many to draw/.test((await texts("#legend-note"))[0]), true);
  await page.selectOption("#trail", "60");
  await page.selectOption("#rate", "1");
  await slideTo(45000);
  check("and tracks at a moment", await texts("#legend-note"), [""]);
  await page.click("#all-time");
  await settled();
  const passers = await listed(() => page.mouse.click(WIDTH / 2 + 135, HEIGHT / 2 - 45));
  check("a click on density lists who passed", passers.length > 0, true);
  await page.click("#visitors td button");
  await page.waitForSelector("#details");
  check("and the list leads to a track", (await texts("#details dd"))[2], "0.5 units in 1 min");
}

async function followFeed() {
  const db = new pg.Client();
  await open(feed, "#9/56/3.3");
  await page.waitForSelector('#summary:text("dashes")');
  check("an archive starts at its newest report", await texts("#summary, #clock"),
    ["1 object; dashes are the next 10 min", "2026-01-05 08:30:00 UTC"]);
  await db.connect();
  await db.query("INSERT INTO feed_reports VALUES ('north', '2026-01-05 08:35Z', '(3.3,56)')");
  await db.end();
  await page.waitForSelector('#clock:text("08:35:00")');
  await settled();
  check("and follows the feed", await areBright(pixel(3.3, 56.02), pixel(3.2, 56.02)), [true, false]);
}

try {
  await loadAndClick();
  await colour();
  await draw();
  await playAndZoom();
  await crowdedPlane();
  await followFeed();
  check("nothing failed, and no other host was asked", [...problems, ...await texts("#problem")], [""]);
} finally {
  await browser.close();
}
