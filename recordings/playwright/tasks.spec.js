import { expect, test } from '@playwright/test';

test('planning', async ({ page }) => {
  await page.goto('/');
  await test.step('Add a task', async () => {
    await page.getByPlaceholder('Add a task').fill('Film the test');
    await page.keyboard.press('Enter');
  });
  await test.step('Tick it off', async () => {
    await page.getByRole('checkbox', { name: 'Film the test' }).check();
    await expect(page.locator('#count')).toHaveText('2 of 3');
  });
});
