import java.nio.file.Path;
import java.util.concurrent.ForkJoinPool;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.Sorter;
import org.apache.lucene.index.SortingCodecReader;
import org.apache.lucene.misc.index.BPIndexReorderer;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;

/**
 * Reorders one-segment indexes of the same documents by Lucene's recursive graph bisection. The
 * order is found once, from the first. Prints the seconds for that index as JSON.
 *
 * <p>usage: Reorder THREADS INDEX OUT [INDEX OUT]...
 */
final class Reorder {
    private static final double BUFFER_MB = 256;

    private Reorder() {}

    public static void main(String[] args) throws Exception {
        long start = System.nanoTime();
        BPIndexReorderer reorderer = new BPIndexReorderer();
        reorderer.setRAMBudgetMB(BUFFER_MB);
        Sorter.DocMap order = null;
        for (int i = 1; i < args.length; i += 2) {
            try (Directory source = FSDirectory.open(Path.of(args[i]));
                 DirectoryReader reader = DirectoryReader.open(source);
                 IndexWriter writer = Build.openWriter(Path.of(args[i + 1]), BUFFER_MB);
                 ForkJoinPool pool = new ForkJoinPool(Integer.parseInt(args[0]))) {
                CodecReader segment = (CodecReader) reader.leaves().get(0).reader();
                if (i == 1) {
                    order = reorderer.computeDocMap(segment, writer.getDirectory(), pool);
                }
                writer.addIndexes(SortingCodecReader.wrap(segment, order, null));
            }
            if (i == 1) {
                System.out.println("{\"seconds\": " + (System.nanoTime() - start) / 1e9 + "}");
            }
        }
    }
}
