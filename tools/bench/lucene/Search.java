import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.StoredFields;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.PhraseQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopScoreDocCollectorManager;
import org.apache.lucene.search.similarities.BM25Similarity;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.store.NIOFSDirectory;
import org.apache.lucene.util.BytesRef;

/**
 * Answers a file of id:text queries as the commands on stdin ask; driver.py describes them.
 *
 * <p>usage: Search INDEX QUERIES and|or|vector TOP
 */
final class Search {
    static final BM25Similarity BM25 = new BM25Similarity(0.9f, 0.4f);
    private static final Pattern CLAUSE = Pattern.compile("([+-]?)(\"[^\"]*\"|\\S+)");
    /** The term dictionary, the document lengths and the index of the stored fields. */
    private static final Pattern RESIDENT = Pattern.compile(".*\\.(tim|tip|nvd|fdx)");
    private static final MethodHandle MADVISE = Linker.nativeLinker().downcallHandle(
        Linker.nativeLinker().defaultLookup().find("madvise").orElseThrow(),
        FunctionDescriptor.of(ValueLayout.JAVA_INT, ValueLayout.JAVA_LONG, ValueLayout.JAVA_LONG,
                              ValueLayout.JAVA_INT));

    private final Path index;
    private final List<Query> queries = new ArrayList<>();
    private final int top;
    private final boolean vectors;
    /** Lucene prunes once it has counted so many hits. */
    private int countedHits;
    private IndexSearcher searcher;
    private int threads;
    /** Every document's id when warm. Otherwise null, and ids come from the stored fields. */
    private String[] loadedIds;

    private Search(Path index, Path file, String op, int top) throws IOException {
        this.index = index;
        this.top = top;
        vectors = op.equals("vector");
        for (String line : Files.readAllLines(file)) {
            String text = line.split(":", 2)[1];
            queries.add(vectors ? Impacts.parse(text)
                                : parse(text, op.equals("and") ? Occur.MUST : Occur.SHOULD));
        }
    }

    public static void main(String[] args) throws Throwable {
        Search search =
            new Search(Path.of(args[0]), Path.of(args[1]), args[2], Integer.parseInt(args[3]));
        BufferedReader commands =
            new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line; (line = commands.readLine()) != null;) {
            String[] words = line.split(" ");
            String reply = "";
            switch (words[0]) {
                case "open" -> search.open(Integer.parseInt(words[1]), words[2]);
                case "run" ->
                    reply = search.run(Integer.parseInt(words[1]), Integer.parseInt(words[2]));
                case "write" -> search.write(Path.of(line.split(" ", 2)[1]));
                case "advise" -> advise(Long.parseLong(words[1]), Long.parseLong(words[2]),
                                        Integer.parseInt(words[3]));
                default -> throw new IllegalArgumentException("unexpected command: " + line);
            }
            System.out.println(reply);
        }
    }

    private static void advise(long address, long size, int advice) throws Throwable {
        if ((int) MADVISE.invokeExact(address, size, advice) != 0) {
            throw new IOException("madvise failed");
        }
    }

    private static Query parse(String text, Occur plain) {
        BooleanQuery.Builder query = new BooleanQuery.Builder();
        for (Matcher clause = CLAUSE.matcher(text); clause.find();) {
            query.add(phrase(clause.group(2)), switch (clause.group(1)) {
                case "+" -> Occur.MUST;
                case "-" -> Occur.MUST_NOT;
                default -> plain;
            });
        }
        return query.build();
    }

    /** Lucene rewrites a phrase of one word to a term query, which needs no positions. */
    private static Query phrase(String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        Words words = new Words();
        words.setText(bytes, 0, bytes.length);
        PhraseQuery.Builder phrase = new PhraseQuery.Builder();
        for (BytesRef word; (word = words.next()) != null;) {
            phrase.add(new Term("text", word));
        }
        return phrase.build();
    }

    private Directory directory(String setting) throws IOException {
        if (setting.equals("pread")) {
            return new NIOFSDirectory(index);
        }
        MMapDirectory mapped = new MMapDirectory(index);
        mapped.setPreload((name, context) -> RESIDENT.matcher(name).matches());
        return mapped;
    }

    private void open(int threadCount, String setting) throws IOException {
        if (searcher != null) {
            searcher.getIndexReader().close();
        }
        threads = threadCount;
        searcher = new IndexSearcher(DirectoryReader.open(directory(setting)));
        searcher.setQueryCache(null);
        searcher.setSimilarity(vectors ? Impacts.DOT_PRODUCT : BM25);
        countedHits = setting.equals("warm-exhaustive") ? Integer.MAX_VALUE : top;
        for (int i = 0; i < queries.size(); i++) {
            queries.set(i, searcher.rewrite(queries.get(i)));
        }
        loadedIds = setting.startsWith("warm") && top > 0 ? loadIds() : null;
    }

    /** The reader that merges use decompresses each block once, not once for each document. */
    private String[] loadIds() throws IOException {
        CodecReader segment = (CodecReader) searcher.getLeafContexts().get(0).reader();
        StoredFields stored = segment.getFieldsReader().getMergeInstance();
        String[] ids = new String[segment.maxDoc()];
        for (int document = 0; document < ids.length; document++) {
            ids[document] = stored.document(document).get("id");
        }
        return ids;
    }

    /** Returns the hits. When ranking, ids gets the best documents' ids, each before a space. */
    private int answer(Query query, StringBuilder ids) throws IOException {
        ids.setLength(0);
        if (top == 0) {
            return searcher.count(query);
        }
        ScoreDoc[] best =
            searcher.search(query, new TopScoreDocCollectorManager(top, countedHits)).scoreDocs;
        if (loadedIds != null) {
            for (ScoreDoc hit : best) {
                ids.append(loadedIds[hit.doc]).append(' ');
            }
            return best.length;
        }
        StoredFields stored = searcher.storedFields();
        for (ScoreDoc hit : best) {
            stored.prefetch(hit.doc);
        }
        for (ScoreDoc hit : best) {
            ids.append(stored.document(hit.doc).get("id")).append(' ');
        }
        return best.length;
    }

    private String run(int from, int to) throws Exception {
        AtomicInteger next = new AtomicInteger(from);
        Callable<Long> work = () -> {
            StringBuilder ids = new StringBuilder();
            long hits = 0;
            for (int i; (i = next.getAndIncrement()) < to;) {
                hits += answer(queries.get(i), ids);
            }
            return hits;
        };
        List<FutureTask<Long>> others = new ArrayList<>();
        long start = System.nanoTime();
        for (int i = 1; i < threads; i++) {
            others.add(new FutureTask<>(work));
            new Thread(others.getLast()).start();
        }
        long hits = work.call();
        for (FutureTask<Long> other : others) {
            hits += other.get();
        }
        double seconds = (System.nanoTime() - start) / 1e9;
        return seconds + " " + hits;
    }

    private void write(Path file) throws IOException {
        StringBuilder ids = new StringBuilder();
        try (PrintWriter out = new PrintWriter(file.toFile(), StandardCharsets.UTF_8)) {
            for (Query query : queries) {
                int hits = answer(query, ids);
                out.println(hits + " " + ids);
            }
        }
    }
}
