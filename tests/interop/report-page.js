// Uses a report of two runs with a finger, a mouse, a keyboard and a printer, in a zone that is not UTC.
// Usage: node report-page.js CHROMIUM PAGE, where each run is the minute from 11:59:42 UTC.
const assert = require("node:assert/strict");
const { phone, landscape, desktop, sleep, launch, open, checkAccess, run } = require("./browser");

const rangesOf = page => page.$$eval(".plot", areas => areas.map(({ _fullLayout: { xaxis, yaxis } }) => `${xaxis.range} ${yaxis.range}`));
const section = (page, title, run = 0) => page.locator("section", { has: page.locator("h2", { hasText: title }) }).nth(run);
const waitForRanges = (page, ranges, same) => page.waitForFunction(([ranges, same]) => same === [...document.querySelectorAll(".plot")]
  .every(({ _fullLayout: { xaxis, yaxis } }, i) => ranges[i] === `${xaxis.range} ${yaxis.range}`), [ranges, same]);

async function boxOf(locator) {
  await locator.evaluate(element => element.scrollIntoView({ block: "center" }));
  return locator.boundingBox();
}

async function useMouseAndKeyboard(page) {
  const levels = section(page, "Horizontal protection level"), home = await rangesOf(page), half = home.length / 2;
  assert.match((await levels.locator(".xtick").allTextContents()).join(), /12:00:00/);
  assert.match(await levels.locator(".plot").getAttribute("aria-label"), /HPL from [\d.]+ to [\d.]+ metres/);

  // A box zooms in time and in height. Only the plots of its own run follow, and a reset from any of them resets all.
  const { x, y, width, height } = await boxOf(levels.locator(".nsewdrag"));
  await page.mouse.move(x + width / 4, y + height / 4);
  await page.mouse.down();
  await page.mouse.move(x + width / 2, y + 3 * height / 4, { steps: 3 });
  await page.mouse.up();
  await page.waitForFunction(() => document.querySelectorAll(".plot")[2].layout.xaxis.range[0] > "2025-06-02 11:59:50"
    && !document.querySelectorAll(".plot")[2].layout.xaxis.range[0].includes("T"));
  assert.deepEqual((await rangesOf(page)).slice(half), home.slice(half));
  await section(page, /^Status$/).getByRole("button", { name: "Reset" }).press("Enter");
  await waitForRanges(page, home, true);

  await section(page, "Horizontal protection level", 1).getByRole("button", { name: "Zoom in" }).press("Enter");
  await waitForRanges(page, home, false);
  assert.deepEqual((await rangesOf(page)).slice(0, half), home.slice(0, half));
  await checkAccess(page);

  await page.setViewportSize({ width: 720, height: 1000 });
  await page.emulateMedia({ media: "print" });
  const isCut = rows => rows.scrollHeight > rows.clientHeight + 1 || rows.scrollWidth > rows.clientWidth + 1;
  for (const rows of await page.locator(".rows").all()) assert.equal(await rows.evaluate(isCut), false);
}

async function useFinger(page) {
  const home = await rangesOf(page), map = section(page, "Ground track"), circle = map.locator(".spot");
  const place = () => circle.evaluate(spot => `${spot.getAttribute("cx")} ${spot.getAttribute("cy")}`), before = await place();
  await boxOf(map.locator(".nsewdrag"));
  const { x, y } = await map.locator(".scatterlayer .trace:has(.point)").nth(1).locator(".point").first().boundingBox();
  await page.touchscreen.tap(x + 2, y + 2);
  while (await place() === before) await sleep(50);

  const box = await boxOf(section(page, "Horizontal protection level").locator(".nsewdrag"));
  const middle = { x: box.x + box.width / 2, y: box.y + box.height / 2 };
  await page.touchscreen.tap(middle.x, middle.y);
  await page.touchscreen.tap(middle.x, middle.y);
  const scrolled = await page.evaluate(() => scrollY), input = await page.context().newCDPSession(page);
  for (let step = 0; step <= 6; step++) {
    const touchPoints = step < 6 ? [{ x: middle.x + 2 * step, y: middle.y - 20 * step }] : [];
    await input.send("Input.dispatchTouchEvent", { type: step === 0 ? "touchStart" : step < 6 ? "touchMove" : "touchEnd", touchPoints });
  }
  await page.waitForFunction(scrolled => scrollY > scrolled + 30, scrolled);
  assert.deepEqual(await rangesOf(page), home);
}

async function readTable(page) {
  const rows = page.getByRole("group", { name: "Run 1 Satellites" });
  assert.ok(await rows.evaluate(element => (element.scrollLeft = 1000, element.scrollLeft)) > 0);
  assert.ok((await rows.locator("tbody th").first().boundingBox()).x >= (await rows.boundingBox()).x - 1);
  await checkAccess(page);
}

run(async (chromium, path) => {
  setTimeout(() => assert.fail("the page did not do what was waited for"), 240_000);
  const browser = await launch(chromium);
  for (const [device, ...uses] of [[desktop, useMouseAndKeyboard], [phone, useFinger, readTable], [landscape, useFinger]]) {
    const page = await open(browser, `file://${path}`, device);
    await page.waitForSelector("body[data-drawn-ms]");
    for (const use of uses) await use(page);
    assert.deepEqual(page.problems, []);
    await page.close();
  }
  await browser.close();
});
