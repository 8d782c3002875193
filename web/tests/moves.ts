// What a user does, in a word.
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import type { App } from "./harness";

export const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).last().click();

export async function fill(page: Page, fields: Record<string, string>) {
  for (const [label, value] of Object.entries(fields)) await page.getByLabel(label, { exact: true }).last().fill(value);
}

export const choose = (page: Page, label: string, option: string) =>
  page.getByLabel(label, { exact: true }).last().selectOption({ label: option });

export async function menu(page: Page, label: string, item: string) {
  await page.locator(".menu > summary", { hasText: label }).last().click();
  await press(page, item);
}

/** Checks the open dialog, submits it and waits for it to close. */
export async function submit({ page, audit }: App) {
  await audit();
  await page.locator("dialog .form-actions button").first().click();
  await page.getByRole("dialog").waitFor({ state: "detached" });
}

/** Drags files onto the drop zone, as from a file manager. */
export async function drop(page: Page, files: Record<string, string>) {
  const dataTransfer = await page.evaluateHandle((files) => {
    const dragged = new DataTransfer();
    for (const [name, text] of Object.entries(files)) dragged.items.add(new File([text], name));
    return dragged;
  }, files);
  await page.locator(".drop").dispatchEvent("drop", { dataTransfer });
}

export const row = (page: Page, text: string) => page.getByRole("row").filter({ hasText: text });

export async function pick(page: Page, label: string, text: string) {
  await page.getByRole("combobox", { name: label, exact: true }).last().fill(text);
  await page.getByRole("option", { name: text }).click();
}

/** Fails if anything on the page lies beyond the side of a phone's screen, or must be scrolled to sideways. */
export async function fitsAPhone(page: Page) {
  const wide = page.viewportSize()!;
  await page.locator('[aria-busy="true"]').first().waitFor({ state: "detached" });
  await page.setViewportSize({ width: 390, height: 844 });
  const cutOff = await page.locator("main").evaluate((main) =>
    [...main.querySelectorAll("*")]
      .filter((element) => element.checkVisibility() && !element.closest(".unseen"))
      .filter((element) => {
        const { left, right } = element.getBoundingClientRect();
        const frame = element.parentElement!.closest(".card, dialog")?.getBoundingClientRect();
        const hangs = !!element.closest(".menu, .options");
        return left < -1 || right > (frame && !hangs ? frame.right : innerWidth) + 1;
      })
      .map((element) => element.outerHTML.slice(0, 120)),
  );
  assert.deepEqual(cutOff.slice(0, 3), [], `cut off on ${page.url()}`);
  await page.setViewportSize(wide);
}

/** Sends a code and Enter as a scanner does: 8 ms a key, however busy the machine that runs the test. */
export async function scanCode(page: Page, code: string) {
  // A scan starts after a silence, or it would count as more of what was typed before.
  await page.waitForTimeout(400);
  const device = await page.context().newCDPSession(page);
  const start = Date.now() / 1000;
  for (const [i, key] of [...code, "Enter"].entries()) {
    const stroke = { key, timestamp: start + i * 0.008, ...(key === "Enter" && { windowsVirtualKeyCode: 13 }) };
    await device.send("Input.dispatchKeyEvent", { ...stroke, type: "keyDown", text: key === "Enter" ? "\r" : key });
    await device.send("Input.dispatchKeyEvent", { ...stroke, type: "keyUp" });
  }
  await device.detach();
}
