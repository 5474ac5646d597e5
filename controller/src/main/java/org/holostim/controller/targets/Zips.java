package org.holostim.controller.targets;

import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.holostim.controller.formats.internal.Decoding;

/** Tells a workbook from a set of ImageJ's ROIs. */
final class Zips {
    private Zips() {}

    static Regions read(byte[] zip, Path file, Import given, Consumer<String> notes) {
        List<String> names = names(zip);
        OtherFormats.refuseByEntries(names);
        return names.stream().anyMatch(name -> name.matches("\\[Content_Types]\\.xml|xl/.*"))
                ? Tables.ofWorkbook(zip, file, given, notes)
                : ImageJRois.set(zip, given, notes);
    }

    /** From its directory, with nothing unpacked. */
    private static List<String> names(byte[] zip) {
        return Decoding.guarded("is a zip file that is damaged or cut short", () -> {
            try (ZipFile entries = ZipFile.builder()
                    .setSeekableByteChannel(new SeekableInMemoryByteChannel(zip))
                    .get()) {
                return Collections.list(entries.getEntries()).stream()
                        .map(ZipArchiveEntry::getName)
                        .toList();
            }
        });
    }
}
