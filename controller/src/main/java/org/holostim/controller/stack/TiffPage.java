package org.holostim.controller.stack;

import com.twelvemonkeys.imageio.metadata.CompoundDirectory;
import com.twelvemonkeys.imageio.metadata.Directory;
import com.twelvemonkeys.imageio.metadata.Entry;
import com.twelvemonkeys.imageio.metadata.tiff.TIFF;
import com.twelvemonkeys.imageio.metadata.tiff.TIFFReader;
import com.twelvemonkeys.imageio.stream.ByteArrayImageInputStream;
import java.io.IOException;
import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The tags of one of a TIFF's pages.
 *
 * @param index among all the file's pages, with its thumbnails
 */
record TiffPage(Directory tags, int index) {
    /** Without the thumbnails. */
    static List<TiffPage> all(byte[] file) throws IOException {
        var pages = (CompoundDirectory) new TIFFReader().read(new ByteArrayImageInputStream(file));
        return IntStream.range(0, pages.directoryCount())
                .mapToObj(index -> new TiffPage(pages.getDirectory(index), index))
                .filter(page -> page.index == 0 || page.whole(TIFF.TAG_SUBFILE_TYPE, 0) % 2 == 0)
                .toList();
    }

    private Optional<Object> value(int tag) {
        return Optional.ofNullable(tags.getEntryById(tag)).map(Entry::getValue);
    }

    double[] numbers(int tag) {
        return value(tag)
                .map(value -> value instanceof Number one
                        ? new double[] {one.doubleValue()}
                        : IntStream.range(0, Array.getLength(value))
                                .mapToDouble(n -> ((Number) Array.get(value, n)).doubleValue())
                                .toArray())
                .orElseGet(() -> new double[0]);
    }

    /** The first, where there is one for each sample. */
    int whole(int tag, int usual) {
        return (int) Arrays.stream(numbers(tag)).findFirst().orElse(usual);
    }

    String description() {
        return value(TIFF.TAG_IMAGE_DESCRIPTION)
                .map(text -> text instanceof String[] several ? String.join("\n", several) : text.toString())
                .orElse("");
    }

    int width() {
        return whole(TIFF.TAG_IMAGE_WIDTH, 0);
    }

    int height() {
        return whole(TIFF.TAG_IMAGE_HEIGHT, 0);
    }

    int samples() {
        return whole(TIFF.TAG_SAMPLES_PER_PIXEL, 1);
    }

    int bits() {
        return whole(TIFF.TAG_BITS_PER_SAMPLE, 1);
    }

    /** Whether each sample is stored as a picture of its own. */
    boolean isPlanar() {
        return samples() > 1 && whole(TIFF.TAG_PLANAR_CONFIGURATION, 1) == 2;
    }
}
