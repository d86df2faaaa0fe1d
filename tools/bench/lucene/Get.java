import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.StoredFields;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.BytesRef;

/**
 * Reads stored documents over and over, and prints the best pass's seconds as JSON, with the size
 * of their texts and the sum of the texts' bytes.
 *
 * <p>usage: Get INDEX NUMBERS SECONDS
 *
 * <p>NUMBERS has a document's number on each line, so Lucene is spared finding its id.
 */
final class Get {
    private static long size;
    private static long sum;

    private Get() {}

    public static void main(String[] args) throws IOException {
        int[] numbers =
            Files.readAllLines(Path.of(args[1])).stream().mapToInt(Integer::parseInt).toArray();
        try (DirectoryReader reader = DirectoryReader.open(new MMapDirectory(Path.of(args[0])))) {
            StoredFields stored = reader.leaves().get(0).reader().storedFields();
            long best = Long.MAX_VALUE;
            long end = System.nanoTime() + (long) (Double.parseDouble(args[2]) * 1e9);
            for (long start = System.nanoTime(); start < end; start = System.nanoTime()) {
                pass(stored, numbers);
                best = Math.min(best, System.nanoTime() - start);
            }
            System.out.println(
                "{\"seconds\": " + best / 1e9 + ", \"size\": " + size + ", \"sum\": " + sum + "}");
        }
    }

    private static void pass(StoredFields stored, int[] numbers) throws IOException {
        size = sum = 0;
        for (int number : numbers) {
            BytesRef text = stored.document(number).getBinaryValue("text");
            int part = 0;
            for (int i = 0; i < text.length; i++) {
                part += text.bytes[text.offset + i];
            }
            size += text.length;
            sum += part;
        }
    }
}
