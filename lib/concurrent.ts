import pMap, { pMapSkip } from "p-map";

/**
 * Maps with at most `limit` calls under way, and returns the results in order. After a failure it starts
 * no more calls, waits for those under way, and throws the error of the earliest item.
 */
export async function mapConcurrently<T, R>(
  items: readonly T[],
  limit: number,
  map: (item: T, index: number) => Promise<R>,
): Promise<R[]> {
  let hasFailed = false;
  const mapUnlessFailed = async (item: T, index: number): Promise<R | typeof pMapSkip> => {
    try {
      return hasFailed ? pMapSkip : await map(item, index);
    } catch (error) {
      hasFailed = true;
      throw error;
    }
  };
  try {
    return (await pMap(items, mapUnlessFailed, { concurrency: Math.ceil(limit), stopOnError: false })) as R[];
  } catch (error) {
    throw error instanceof AggregateError ? error.errors[0] : error;
  }
}
