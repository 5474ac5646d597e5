package org.holostim.controller.targets;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.holostim.controller.hologram.Target;
import org.holostim.drivers.rig.SamplePoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WorkbooksTest extends Readings {
    private static final String CELLS = "xl/worksheets/sheet2.xml";

    private static Path book(String name) {
        return FIXTURES.resolve("workbooks/" + name + ".xlsx");
    }

    /** The parts of the plain workbook. */
    static Map<String, byte[]> parts() throws IOException {
        Map<String, byte[]> parts = new LinkedHashMap<>();
        try (var zip = new ZipInputStream(Files.newInputStream(book("plain")))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                parts.put(entry.getName(), zip.readAllBytes());
            }
        }
        return parts;
    }

    static byte[] withCells(byte[] worksheet) throws IOException {
        Map<String, byte[]> parts = parts();
        parts.put(CELLS, worksheet);
        return zip(List.copyOf(parts.entrySet()));
    }

    static String cells() throws IOException {
        return new String(parts().get(CELLS), UTF_8);
    }

    private Path edited(UnaryOperator<String> change) throws IOException {
        return file("edited.xlsx", withCells(change.apply(cells()).getBytes(UTF_8)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"plain", "formatted"})
    void aWorksheetReadsAsItsStoredValues(String name) {
        assertThat(targets(book(name), ""))
                .containsExactly(
                        new Target(new SamplePoint(1.5, -20, 3), 6, "é, 1"),
                        new Target(new SamplePoint(40, 5, -0.25), 0.5, "7"));
    }

    @Test
    void hiddenRowsAndTotalsAreNamed() {
        targets(book("formatted"), "");
        assertThat(notes)
                .satisfiesExactly(
                        note -> assertThat(note).contains("1 row(s) that are hidden"),
                        note -> assertThat(note).contains("totals, row 8 of \"Sheet1\""));
    }

    @Test
    void severalWorksheetsNeedAChoice() {
        assertThat(refusal(book("two"), "")).endsWith("pass --select with one of \"Day 1\", \"Day 2\"");
        assertThat(places(book("two"), "select=day\\u00202")).containsExactly("7: 40, 5, -0.25");
    }

    @Test
    void aFormulaWithNoValueIsNoGap() {
        assertThat(refusal(book("unworked"), OWN_PIXELS))
                .contains("row 3 of \"cells\"", "a formula with no saved value");
    }

    @Test
    void noOutsideEntityIsLoaded() throws IOException {
        Path secret = file("secret", "77".getBytes(UTF_8));
        Path book = edited(xml -> "<!DOCTYPE worksheet [<!ENTITY e SYSTEM \"" + secret.toUri() + "\">]>"
                + xml.replace("<v>1.5</v>", "<v>&e;</v>"));
        assertThat(refusal(book, "")).contains("damaged or not read here");
    }

    @Test
    void whatIsPastTheLimitsIsRefused() throws IOException {
        assertThat(refusal(file("bomb.xlsx", withCells(new byte[65 << 20])), ""))
                .contains("limit of 64 MB");
        assertThat(refusal(
                        edited(xml -> xml.replace(
                                "</sheetData>", "<row><c><v>1</v></c></row>".repeat(20_001) + "</sheetData>")),
                        ""))
                .contains("limit of 20000 rows");
        assertThat(refusal(
                        edited(xml ->
                                xml.replace("</sheetData>", "<row><c r=\"XFD9\"/></row>".repeat(200) + "</sheetData>")),
                        ""))
                .contains("limit of 2000000 cells");
    }

    @ParameterizedTest
    @CsvSource({
        "d0cf11e0a1b11ae1, a, such as .xls",
        "ffd8ffe000, a, a JPEG picture",
        "1f8b0800, a, gzip",
        "80049500, a, a bare Python pickle",
        "0000000002000000, a.mat, version 4",
        "7b2274797065223a2246656174757265227d, a, GeoJSON"
    })
    void aFormatThatIsNotReadIsNamed(String hex, String name, String format) throws IOException {
        assertThat(refusal(file(name, HexFormat.of().parseHex(hex)), "")).contains(format, "which is not read here; ");
    }

    @ParameterizedTest
    @CsvSource({"mimetype, .ods", "xl/workbook.bin, .xlsb", "arr_0.npy, .npz"})
    void soIsOneThatIsAZip(String entry, String format) throws IOException {
        assertThat(refusal(file("a", zip(List.of(Map.entry(entry, new byte[1])))), ""))
                .contains(format, "which is not read here; ");
    }
}
