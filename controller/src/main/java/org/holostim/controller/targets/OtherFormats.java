package org.holostim.controller.targets;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Names the formats that labs have and that are not read, with a way from each to one that is. */
final class OtherFormats {
    private static final String AS_TABLE = "save it as .xlsx or CSV";
    private static final String AS_MASK = "save a mask as TIFF or PNG";
    private static final String UNPACK = "unpack it first";

    /** The pattern is for a file's first bytes, or for the name of a zip's entry. */
    private record Format(String pattern, String name, String advice) {}

    private static final List<Format> BY_START = List.of(
            new Format(
                    "\u00D0\u00CF\u0011\u00E0.*", "an old or a password-protected Office file, such as .xls", AS_TABLE),
            new Format("\u00FF\u00D8\u00FF.*", "a JPEG picture", AS_MASK),
            new Format("GIF8[79]a.*", "a GIF picture", AS_MASK),
            new Format("BM....\0\0\0\0.*", "a BMP picture", AS_MASK),
            new Format("ZISRAWFILE.*", "a Zeiss CZI image", AS_MASK),
            new Format("\u00DA\u00CE\u00BE\n.*", "a Nikon ND2 image", AS_MASK),
            new Format("p\0\0\0....\\*.*", "a Leica LIF image", AS_MASK),
            new Format("NRRD0.*", "an NRRD image", AS_MASK),
            new Format("%PDF-.*", "a PDF document", "save the table as CSV"),
            new Format("PAR1.*|ARROW1.*", "a Parquet or Feather table", AS_TABLE),
            new Format("SQLite format.*", "an SQLite database", "export the table as CSV"),
            new Format("\u0080[\2-\5].*", "a bare Python pickle", "save it with numpy.save, or a table as CSV"),
            new Format("# Created by Octave.*|Octave-1-.*", "in Octave's own format", "save it with -v7"),
            new Format("\u001F\u008B.*", "packed with gzip", UNPACK),
            new Format(
                    "7z\u00BC\u00AF.*|Rar!\u001A.*|\u00FD7zXZ.*|BZh\\d1AY.*",
                    "a 7z, RAR, xz or bzip2 archive",
                    UNPACK));

    private static final List<Format> BY_ENTRY = List.of(
            new Format("mimetype", "an OpenDocument file, such as .ods", AS_TABLE),
            new Format("xl/workbook\\.bin", "Excel's binary .xlsb", AS_TABLE),
            new Format("(word|ppt)/.*", "a Word or PowerPoint document", AS_TABLE),
            new Format("Index/.*\\.iwa", "Apple's Numbers", AS_TABLE),
            new Format("[^/]*\\.npy", "NumPy's .npz, or a zip of .npy files", "unpack it, and give the one .npy"));

    private static final List<Format> BY_EXTENSION = List.of(
            new Format(".*\\.mat", "a MATLAB file of version 4, or a damaged one", "save it with -v7"),
            new Format(".*\\.isxd", "an Inscopix file", "export its cells as a table or a mask"),
            new Format(".*\\.qpdata", "QuPath's own data", "export its measurements"));

    private OtherFormats() {}

    static void refuseByStart(String start) {
        refuse(BY_START, start);
    }

    static void refuseByEntries(List<String> names) {
        if (names.stream().noneMatch(name -> name.toLowerCase(Locale.ROOT).endsWith(".roi"))) {
            names.forEach(name -> refuse(BY_ENTRY, name));
        }
    }

    /** For a file that is no text, and has no mark of its own. */
    static void refuseByName(Path file) {
        refuse(BY_EXTENSION, String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT));
    }

    static void refuseByText(String text) {
        if (text.stripLeading().matches("(?s)[\\[{].{0,2000}\"type\"\\s*:\\s*\"Feature(Collection)?\".*")) {
            throw notRead("GeoJSON", "from QuPath, export the measurements");
        }
        if (text.stripLeading().matches("(?s)\\{.{0,500}\"(scanimage\\.mroi\\.|RoiGroups\").*")) {
            throw notRead("ScanImage's ROI group", "save its centres as a table");
        }
    }

    private static void refuse(List<Format> formats, String text) {
        for (Format format : formats) {
            if (Pattern.compile(format.pattern(), Pattern.DOTALL).matcher(text).matches()) {
                throw notRead(format.name(), format.advice());
            }
        }
    }

    static IllegalArgumentException notRead(String name, String advice) {
        return new IllegalArgumentException("is " + name + ", which is not read here; " + advice);
    }
}
