import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.BytesTermAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;
import org.apache.lucene.util.BytesRef;

/**
 * Pairdex's analyzer on ASCII text: runs of letters and digits, lower-cased.
 *
 * <p>Words are folded in place and handed to Lucene as slices of the input, so that its build time
 * holds no character decoding or copying. A long word ends in its digest and so stays distinct.
 */
final class Words extends TokenStream {
    private static final int LONGEST_BYTES = 255;
    /** The lower-case form of each word byte, and 0 for a separator. */
    private static final byte[] FOLDED = new byte[256];

    static {
        for (int c = 0; c < 128; c++) {
            FOLDED[c] = Character.isLetterOrDigit(c) ? (byte) Character.toLowerCase(c) : 0;
        }
    }

    private final BytesTermAttribute term = addAttribute(BytesTermAttribute.class);
    private final BytesRef slice = new BytesRef();
    private int position;
    private int end;

    Words() {
        addAttribute(PositionIncrementAttribute.class);
    }

    void setText(byte[] text, int from, int to) {
        slice.bytes = text;
        position = from;
        end = to;
    }

    /** The next word, valid until the following call, or null after the last. */
    BytesRef next() {
        byte[] text = slice.bytes;
        int at = position;
        while (at < end && FOLDED[text[at] & 255] == 0) {
            at++;
        }
        slice.offset = at;
        for (byte folded; at < end && (folded = FOLDED[text[at] & 255]) != 0; at++) {
            text[at] = folded;
        }
        position = at;
        slice.length = at - slice.offset;
        if (slice.length == 0) {
            return null;
        }
        return slice.length > LONGEST_BYTES ? shortened(slice) : slice;
    }

    @Override
    public boolean incrementToken() {
        clearAttributes();
        BytesRef word = next();
        term.setBytesRef(word);
        return word != null;
    }

    private static BytesRef shortened(BytesRef word) {
        try {
            MessageDigest sha = MessageDigest.getInstance("SHA-256");
            sha.update(word.bytes, word.offset, word.length);
            byte[] digest = sha.digest();
            byte[] key = Arrays.copyOfRange(word.bytes, word.offset, word.offset + LONGEST_BYTES);
            System.arraycopy(digest, 0, key, key.length - digest.length, digest.length);
            return new BytesRef(key);
        } catch (NoSuchAlgorithmException missing) {
            throw new IllegalStateException(missing);
        }
    }
}
