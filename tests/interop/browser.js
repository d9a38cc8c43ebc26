// What the tests of the pages and the live page's benchmark share: Chromium under Playwright, and a mock monitor.
const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const net = require("node:net");
const { chromium } = require("playwright-core");

const phone = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };
const landscape = { ...phone, viewport: { width: 740, height: 360 } };
const desktop = { viewport: { width: 1280, height: 900 } };
const sleep = ms => new Promise(resume => setTimeout(resume, ms));

const launch = executablePath => chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });

// A page in a zone that is not UTC. It notes every console error, and every request that leaves its own origin.
async function open(browser, url, device) {
  const context = await browser.newContext({ ...device, timezoneId: "Asia/Kolkata" });
  const page = await context.newPage();
  page.setDefaultTimeout(90_000);
  page.problems = [];
  page.on("console", message => message.type() === "error" && page.problems.push(message.text()));
  page.on("pageerror", error => page.problems.push(error.message));
  page.on("request", request => request.url().startsWith(url) || page.problems.push(`request to ${request.url()}`));
  await page.goto(url);
  return page;
}

async function checkAccess(page) {
  await page.evaluate(require("axe-core").source);
  const { violations, passes } = await page.evaluate(() => axe.run());
  assert.deepEqual(violations.map(one => `${one.id}: ${one.nodes.map(node => node.html.slice(0, 120))}`), []);
  assert.ok(passes.length > 10);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), page.viewportSize().width);
}

async function listen(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

async function freePort() {
  const server = net.createServer(), port = await listen(server);
  await once(server.close(), "close");
  return port;
}

// Serves records over TCP, as "araim run --output jsonl:tcp://" does, each tagged with the time at which it is sent.
async function mockMonitor() {
  const clients = new Set(), start = Date.now();
  const server = net.createServer(client => {
    clients.add(client.setNoDelay());
    client.on("error", () => {}).on("close", () => clients.delete(client));
  });
  const write = text => clients.forEach(client => client.write(text));
  function send(record) {
    const tow = (129_600_000 + Date.now() - start) / 1000;
    write(`${JSON.stringify({ ...record, week: 2369, tow_s: tow, utc: null, settings: null })}\n`);
    return tow;
  }
  return { source: `tcp://127.0.0.1:${await listen(server)}`, write, send };
}

// The command is the program, with any emulator before it.
async function startWatch(command, source, port, input = "ignore") {
  const [program, ...rest] = [...command, "watch", source, "--listen", `127.0.0.1:${port}`];
  const child = spawn(program, rest, { stdio: [input, "ignore", "pipe"] });
  process.on("exit", () => child.kill("SIGKILL"));
  let said = "";
  await new Promise((resolve, reject) => {
    child.stderr.on("data", text => (said += text).includes("the live page is at") && resolve());
    child.on("exit", () => reject(new Error(said)));
  });
  return child;
}

function run(main) {
  main(...process.argv.slice(2)).then(() => process.exit(0), error => {
    console.error(error);
    process.exit(1);
  });
}

module.exports = { phone, landscape, desktop, sleep, launch, open, checkAccess, freePort, mockMonitor, startWatch, run };
