// Keeps a frequent event from being passed on too often.

/** Safari throws once an address has been replaced 100 times in 30 s. This pace allows 80. */
const INTERVAL_MS = 400;
const BURST = 5;

/**
 * `act`, called at once for the first few calls and then at a steady pace. The last call is never dropped.
 * @param {() => void} act
 */
export function paced(act) {
  let allowance = BURST;
  let counted = performance.now();
  let waiting = false;
  const call = () => {
    if (waiting) return;
    const now = performance.now();
    allowance = Math.min(BURST, allowance + (now - counted) / INTERVAL_MS);
    counted = now;
    if (allowance >= 1) {
      allowance -= 1;
      act();
      return;
    }
    waiting = true;
    setTimeout(() => {
      waiting = false;
      call();
    }, INTERVAL_MS);
  };
  return call;
}
