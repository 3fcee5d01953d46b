/**
 * Maps with at most `limit` calls under way, and returns the results in order. After a failure it starts
 * no more calls, waits for those under way, and throws the error of the earliest item.
 */
export async function mapConcurrently<T, R>(
  items: readonly T[],
  limit: number,
  map: (item: T, index: number) => Promise<R>,
): Promise<R[]> {
  const results = new Array<R>(items.length);
  let next = 0;
  let failure: { index: number; error: unknown } | undefined;
  const lane = async (): Promise<void> => {
    while (next < items.length && !failure) {
      const index = next++;
      await map(items[index], index).then(
        (result) => {
          results[index] = result;
        },
        (error) => {
          if (!failure || index < failure.index) failure = { index, error };
        },
      );
    }
  };
  await Promise.all(Array.from({ length: Math.min(limit, items.length) }, lane));
  if (failure) throw failure.error;
  return results;
}
