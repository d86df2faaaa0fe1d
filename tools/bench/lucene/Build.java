import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.document.StoredField;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexOptions;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.LogByteSizeMergePolicy;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.IOUtils;

/**
 * Indexes a TSV file as one Lucene segment in input order, and prints the seconds as JSON.
 *
 * <p>usage: Build INDEX CORPUS docs|freqs|positions THREADS [BEST_SPEED|BEST_COMPRESSION]
 *
 * <p>With a mode of compression it also stores the text.
 *
 * <p>Threads that share a writer would interleave the documents. So each indexes its own part of
 * the file with its share of the buffer, and a single merge joins all their segments in order.
 */
final class Build {
    private static final double BUFFER_MB = 256;

    private final Path corpus;
    private final boolean stores;
    private final FieldType textType = new FieldType();

    private Build(Path corpus, String content, boolean stores) {
        this.corpus = corpus;
        this.stores = stores;
        textType.setOmitNorms(content.equals("docs"));
        textType.setIndexOptions(switch (content) {
            case "docs" -> IndexOptions.DOCS;
            case "freqs" -> IndexOptions.DOCS_AND_FREQS;
            case "positions" -> IndexOptions.DOCS_AND_FREQS_AND_POSITIONS;
            default -> throw new IllegalArgumentException("unknown content: " + content);
        });
    }

    public static void main(String[] args) throws Exception {
        long start = System.nanoTime();
        Build build = new Build(Path.of(args[1]), args[2], args.length > 4);
        if (build.stores) {
            Codec.setDefault(defaultCodecWith(args[4]));
        }
        build.inParallel(Path.of(args[0]), Integer.parseInt(args[3]));
        System.out.println("{\"seconds\": " + (System.nanoTime() - start) / 1e9 + "}");
    }

    /** The codec's class is named after a release, so it is found by reflection. */
    private static Codec defaultCodecWith(String mode) throws ReflectiveOperationException {
        Class<? extends Codec> codec = Codec.getDefault().getClass();
        Class<?> modes = Class.forName(codec.getName() + "$Mode");
        return codec.getConstructor(modes).newInstance(modes.getField(mode).get(null));
    }

    static IndexWriter openWriter(Path index, double bufferMb) throws IOException {
        LogByteSizeMergePolicy adjacentOnly = new LogByteSizeMergePolicy();
        adjacentOnly.setNoCFSRatio(0);
        IndexWriterConfig config = new IndexWriterConfig()
            .setOpenMode(IndexWriterConfig.OpenMode.CREATE)
            .setRAMBufferSizeMB(bufferMb)
            .setUseCompoundFile(false)
            .setMergePolicy(adjacentOnly)
            .setSimilarity(Search.BM25);
        return new IndexWriter(FSDirectory.open(index), config);
    }

    private void inParallel(Path index, int threads) throws Exception {
        Path scratch = index.resolve("parts");
        List<FutureTask<DirectoryReader>> parts = new ArrayList<>();
        for (int i = 0; i < threads; i++) {
            Path part = scratch.resolve("part" + i);
            long from = lineStart(Files.size(corpus) * i / threads);
            long to = lineStart(Files.size(corpus) * (i + 1) / threads);
            parts.add(new FutureTask<>(() -> buildPart(part, from, to, BUFFER_MB / threads)));
            new Thread(parts.get(i)).start();
        }
        List<CodecReader> segments = new ArrayList<>();
        for (FutureTask<DirectoryReader> part : parts) {
            for (LeafReaderContext leaf : part.get().leaves()) {
                segments.add((CodecReader) leaf.reader());
            }
        }
        try (IndexWriter writer = openWriter(index, BUFFER_MB)) {
            writer.addIndexes(segments.toArray(new CodecReader[0]));
        }
        IOUtils.rm(scratch);
    }

    /** The part is never committed, which spares Lucene the syncing of temporary files. */
    private DirectoryReader buildPart(Path part, long from, long to, double bufferMb)
        throws IOException {
        IndexWriter writer = openWriter(part, bufferMb);
        addLines(writer, from, to);
        return DirectoryReader.open(writer);
    }

    /** The first offset at or after the given one where a line starts, or the file's size. */
    private long lineStart(long offset) throws IOException {
        if (offset == 0) {
            return 0;
        }
        try (RandomAccessFile file = new RandomAccessFile(corpus.toFile(), "r")) {
            file.seek(offset - 1);
            file.readLine();
            return file.getFilePointer();
        }
    }

    private void addLines(IndexWriter writer, long from, long to) throws IOException {
        Words words = new Words();
        StoredField id = new StoredField("id", "");
        StoredField stored = new StoredField("text", new BytesRef());
        Field text = new Field("text", words, textType);
        // The text is stored first, since tokenizing lower-cases the buffer.
        List<Field> document = stores ? List.of(id, stored, text) : List.of(id, text);
        byte[] buffer = new byte[1 << 20];
        int filled = 0;
        try (RandomAccessFile file = new RandomAccessFile(corpus.toFile(), "r")) {
            file.seek(from);
            for (long left = to - from; left > 0;) {
                int got = (int) Math.min(left, buffer.length - filled);
                file.readFully(buffer, filled, got);
                left -= got;
                filled += got;
                int line = 0;
                for (int end; (end = find(buffer, '\n', line, filled)) < filled; line = end + 1) {
                    int tab = find(buffer, '\t', line, end);
                    id.setStringValue(new String(buffer, line, tab - line, StandardCharsets.UTF_8));
                    words.setText(buffer, tab, end);
                    stored.setBytesValue(new BytesRef(buffer, tab + 1, end - tab - 1));
                    writer.addDocument(document);
                }
                filled -= line;
                System.arraycopy(buffer, line, buffer, 0, filled);
                if (filled == buffer.length) {
                    buffer = Arrays.copyOf(buffer, 2 * filled);
                }
            }
        }
    }

    private static int find(byte[] bytes, char wanted, int from, int to) {
        int at = from;
        while (at < to && bytes[at] != wanted) {
            at++;
        }
        return at;
    }
}
