package org.holostim.controller.files;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.slm.Lut;

/** Reads a vendor's look-up table: 256 rows of grey level and drive, or of the drive alone. */
public final class LutFile {
    private static final int MAX_DRIVE = 4095;
    private static final Pattern SEPARATORS = Pattern.compile("[\\s\\u00A0,;\"]+");
    private static final Pattern NUMBER = Pattern.compile("\\d{1,9}(\\.\\d{0,30})?([eE][+-]?\\d{1,2})?");

    private LutFile() {}

    public static Lut read(Path file) {
        List<String> lines = TextFile.read(file, 1).lines().toList();
        List<Integer> drives = new ArrayList<>();
        int columns = 0;
        for (int i = 0; i < lines.size(); i++) {
            List<String> cells = SEPARATORS
                    .splitAsStream(lines.get(i))
                    .filter(cell -> !cell.isEmpty())
                    .toList();
            boolean heading = drives.isEmpty() && cells.stream().noneMatch(NUMBER.asMatchPredicate());
            if (cells.isEmpty() || heading || cells.getFirst().startsWith("#")) {
                continue;
            }
            String where = file + ", line " + (i + 1);
            columns = drives.isEmpty() ? cells.size() : columns;
            if (columns > 2 || cells.size() != columns || !cells.stream().allMatch(LutFile::isWhole)) {
                throw new Problem(where + " must be a grey level and a drive level, both whole numbers, got "
                        + Json.quoted(lines.get(i)));
            }
            if (columns == 2 && whole(cells.getFirst()) != drives.size()) {
                throw new Problem(
                        where + " must be for grey level " + drives.size() + ", and is for " + cells.getFirst());
            }
            if (whole(cells.getLast()) > MAX_DRIVE) {
                throw new Problem(where + " has a drive level above " + MAX_DRIVE);
            }
            drives.add(whole(cells.getLast()));
        }
        if (columns == 1 && drives.equals(IntStream.range(0, Lut.LEVELS).boxed().toList())) {
            throw new Problem(file + " has the grey levels, but no column of drive levels");
        }
        try {
            return new Lut(drives);
        } catch (IllegalArgumentException e) {
            throw new Problem(file + " " + e.getMessage(), e);
        }
    }

    /** NumPy saves 15 as 1.500000000000000000e+01. */
    private static boolean isWhole(String cell) {
        return NUMBER.matcher(cell).matches() && Double.parseDouble(cell) % 1 == 0;
    }

    private static int whole(String cell) {
        return (int) Double.parseDouble(cell);
    }
}
