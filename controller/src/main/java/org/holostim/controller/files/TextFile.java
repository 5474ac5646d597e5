package org.holostim.controller.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.holostim.controller.problem.Problem;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads text as editors and spreadsheets save it. */
public final class TextFile {
    private static final Logger LOG = LoggerFactory.getLogger(TextFile.class);

    private TextFile() {}

    /**
     * Follows a byte-order mark, recognises UTF-16 without one, and takes what is not UTF-8 as Windows-1252. Lines end
     * in a line feed in the result.
     */
    public static String read(Path file, int maxMegabytes) {
        return text(bytes(file, maxMegabytes), file, Optional.empty());
    }

    private static String tidied(String text, Path file) {
        if (text.indexOf(0) >= 0) {
            throw new Problem(file + " is not a text file");
        }
        // Some Windows tools end a file with Ctrl-Z, and joined files have a byte-order mark in the middle.
        return text.replaceAll("(?m)^\uFEFF+|\u001A\\z", "").replaceAll("\r+\n|\r", "\n");
    }

    /** Of any file. */
    public static byte[] bytes(Path file, int maxMegabytes) {
        int maxBytes = maxMegabytes << 20;
        try (InputStream in = Files.newInputStream(file)) {
            // A pipe has no size, and shows its length only as it is read.
            byte[] bytes = Files.size(file) > maxBytes ? null : in.readNBytes(maxBytes + 1);
            if (bytes == null || bytes.length > maxBytes) {
                throw new Problem(file + " is larger than the limit of " + maxMegabytes + " MB");
            }
            return bytes;
        } catch (IOException e) {
            throw Problem.with("cannot read " + file, e);
        }
    }

    /** As {@link #read} does, for bytes that have been read already, and in a given encoding if there is one. */
    public static String text(byte[] bytes, Path file, Optional<Charset> encoding) {
        return tidied(encoding.map(given -> new String(bytes, given)).orElseGet(() -> decode(bytes, file)), file);
    }

    /** A word processor's quotes and spaces, as plain ones. For a second try at text that did not parse. */
    public static String withPlainPunctuation(String text) {
        return text.replaceAll("[\u201C\u201D\u201E]", "\"")
                .replaceAll("[\u2018\u2019]", "'")
                .replaceAll("[\u00A0\u202F\u200B]", " ")
                .replace('\u2212', '-');
    }

    private static String decode(byte[] bytes, Path file) {
        int first = bytes.length >= 2 ? Byte.toUnsignedInt(bytes[0]) : 1;
        int second = bytes.length >= 2 ? Byte.toUnsignedInt(bytes[1]) : 1;
        if ((first == 0xFF && second == 0xFE) || (first != 0 && second == 0)) {
            return new String(bytes, StandardCharsets.UTF_16LE);
        }
        if ((first == 0xFE && second == 0xFF) || (first == 0 && second != 0)) {
            return new String(bytes, StandardCharsets.UTF_16BE);
        }
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException e) {
            LOG.warn(
                    "{} is not UTF-8, so it is read as Windows-1252; if labels come out wrong, save it as UTF-8, or for targets pass --encoding",
                    file);
            return new String(bytes, Charset.forName("windows-1252"));
        }
    }
}
