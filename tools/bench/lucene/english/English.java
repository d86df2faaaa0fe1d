import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.en.EnglishAnalyzer;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.document.StoredField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexOptions;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.MultiTerms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.util.BytesRef;

/**
 * Runs Lucene's EnglishAnalyzer, which has the same chain as Anserini's default, on a TSV file.
 *
 * <pre>
 * English build INDEX CORPUS THREADS   indexes it with frequencies
 * English terms INDEX OUT              writes each term, a tab and its number of documents
 * English analyze CORPUS OUT           writes each document's terms on a line
 * </pre>
 *
 * <p>As in Anserini, the threads share one writer and the segments are not merged into one at the
 * end. That is Lucene's fastest way, though it gives up the order of the input.
 */
final class English {
    private static final double BUFFER_MB = 256;
    private static final Analyzer ANALYZER = new EnglishAnalyzer();

    public static void main(String[] args) throws Exception {
        Path first = Path.of(args[1]);
        Path second = Path.of(args[2]);
        switch (args[0]) {
            case "build" -> build(first, second, Integer.parseInt(args[3]));
            case "terms" -> writeTerms(first, second);
            case "analyze" -> analyze(first, second);
            default -> throw new IllegalArgumentException("unknown command: " + args[0]);
        }
    }

    private static void build(Path index, Path corpus, int threads) throws Exception {
        IndexWriterConfig config = new IndexWriterConfig(ANALYZER)
            .setOpenMode(IndexWriterConfig.OpenMode.CREATE)
            .setRAMBufferSizeMB(BUFFER_MB)
            .setUseCompoundFile(false);
        try (IndexWriter writer = new IndexWriter(FSDirectory.open(index), config);
             BufferedReader lines = Files.newBufferedReader(corpus)) {
            List<FutureTask<Void>> tasks = new ArrayList<>();
            for (int i = 0; i < threads; i++) {
                tasks.add(new FutureTask<>(() -> addLines(writer, lines)));
                new Thread(tasks.get(i)).start();
            }
            for (FutureTask<Void> task : tasks) {
                task.get();
            }
        }
    }

    /** A BufferedReader gives each line to one thread. */
    private static Void addLines(IndexWriter writer, BufferedReader lines) throws IOException {
        FieldType type = new FieldType();
        type.setIndexOptions(IndexOptions.DOCS_AND_FREQS);
        StoredField id = new StoredField("id", "");
        Field text = new Field("text", "", type);
        for (String line; (line = lines.readLine()) != null;) {
            int tab = line.indexOf('\t');
            id.setStringValue(line.substring(0, tab));
            text.setStringValue(line.substring(tab + 1));
            writer.addDocument(List.of(id, text));
        }
        return null;
    }

    /** Prints the number of all occurrences of terms. */
    private static void writeTerms(Path index, Path file) throws IOException {
        try (DirectoryReader reader = DirectoryReader.open(FSDirectory.open(index));
             OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
            TermsEnum terms = MultiTerms.getTerms(reader, "text").iterator();
            for (BytesRef term; (term = terms.next()) != null;) {
                out.write(term.bytes, term.offset, term.length);
                out.write(("\t" + terms.docFreq() + "\n").getBytes(StandardCharsets.US_ASCII));
            }
            System.out.println(reader.getSumTotalTermFreq("text"));
        }
    }

    private static void analyze(Path corpus, Path file) throws IOException {
        try (BufferedReader lines = Files.newBufferedReader(corpus);
             Writer out = Files.newBufferedWriter(file)) {
            for (String line; (line = lines.readLine()) != null; out.write('\n')) {
                String text = line.substring(line.indexOf('\t') + 1);
                try (TokenStream tokens = ANALYZER.tokenStream("text", text)) {
                    CharTermAttribute term = tokens.getAttribute(CharTermAttribute.class);
                    tokens.reset();
                    for (String space = ""; tokens.incrementToken(); space = " ") {
                        out.append(space).append(term);
                    }
                    tokens.end();
                }
            }
        }
    }
}
