import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.TermFrequencyAttribute;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.document.StoredField;
import org.apache.lucene.index.IndexOptions;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.CollectionStatistics;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.TermStatistics;
import org.apache.lucene.search.similarities.Similarity;

/**
 * Indexes the JSON lines of vectors.py as one segment, and prints the seconds as JSON. A weight is
 * stored as a frequency, and there are no norms. Search takes its queries and scoring from here.
 *
 * <p>usage: Impacts INDEX CORPUS
 */
final class Impacts {
    private static final String FIELD = "vector";
    private static final double BUFFER_MB = 256;

    static final Similarity DOT_PRODUCT = new Similarity() {
        @Override
        public SimScorer scorer(float boost, CollectionStatistics field, TermStatistics... terms) {
            return new SimScorer() {
                @Override
                public float score(float freq, long norm) {
                    return boost * freq;
                }

                /** A loop that the compiler can turn into vector instructions. */
                @Override
                public BulkSimScorer asBulkSimScorer() {
                    return (size, freqs, norms, scores) -> {
                        for (int i = 0; i < size; i++) {
                            scores[i] = boost * freqs[i];
                        }
                    };
                }
            };
        }
    };

    /** The entries of the last object in a line. */
    private static final class Entries extends TokenStream {
        private final CharTermAttribute term = addAttribute(CharTermAttribute.class);
        private final TermFrequencyAttribute weight = addAttribute(TermFrequencyAttribute.class);
        private String line;
        private int at;

        void setLine(String text) {
            line = text;
            at = text.lastIndexOf('{');
        }

        @Override
        public boolean incrementToken() {
            int start = line.indexOf('"', at) + 1;
            if (start == 0) {
                return false;
            }
            int end = line.indexOf('"', start);
            int value = 0;
            for (at = end + 2; line.charAt(at) != ',' && line.charAt(at) != '}'; at++) {
                value = line.charAt(at) == ' ' ? value : 10 * value + line.charAt(at) - '0';
            }
            clearAttributes();
            term.append(line, start, end);
            weight.setTermFrequency(value);
            return true;
        }
    }

    /** The words are terms and weights in turn. */
    static Query parse(String text) {
        String[] words = text.split(" ");
        BooleanQuery.Builder query = new BooleanQuery.Builder();
        for (int i = 0; i < words.length; i += 2) {
            Query term = new TermQuery(new Term(FIELD, words[i]));
            query.add(new BoostQuery(term, Float.parseFloat(words[i + 1])), Occur.SHOULD);
        }
        return query.build();
    }

    public static void main(String[] args) throws IOException {
        long start = System.nanoTime();
        FieldType type = new FieldType();
        type.setOmitNorms(true);
        type.setIndexOptions(IndexOptions.DOCS_AND_FREQS);
        Entries entries = new Entries();
        StoredField id = new StoredField("id", "");
        List<Field> document = List.of(id, new Field(FIELD, entries, type));
        try (IndexWriter writer = Build.openWriter(Path.of(args[0]), BUFFER_MB);
             BufferedReader lines =
                 Files.newBufferedReader(Path.of(args[1]), StandardCharsets.ISO_8859_1)) {
            for (String line; (line = lines.readLine()) != null;) {
                id.setStringValue(line.split("\"", 5)[3]);
                entries.setLine(line);
                writer.addDocument(document);
            }
            writer.forceMerge(1);
        }
        System.out.println("{\"seconds\": " + (System.nanoTime() - start) / 1e9 + "}");
    }
}
