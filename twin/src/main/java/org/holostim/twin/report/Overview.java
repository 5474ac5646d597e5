package org.holostim.twin.report;

import java.awt.image.BufferedImage;
import java.util.Arrays;
import java.util.Base64;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.holostim.controller.files.Png;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.Records;
import org.holostim.controller.json.Json;
import org.holostim.drivers.clock.Nanos;
import org.holostim.twin.chart.Numbers;
import org.holostim.twin.check.StimulusCheck;
import org.holostim.twin.check.TargetCheck;
import tools.jackson.databind.JsonNode;

/** The whole session on one screen. Its time is kept in bins that double in width, so any session takes the same memory. */
final class Overview {
    private static final int BINS = 512;
    private static final int MOST_CELLS = 2000;
    private static final int MOST_ROWS = 250;
    private static final int MOST_NAMED_ROWS = 16;

    // These are in the units of the figure, whose strips share one axis of time.
    private static final int LEFT = 96;
    private static final int WIDTH = 704;
    private static final int RASTER_HEIGHT = 250;
    private static final int STRIP_HEIGHT = 52;
    private static final int GAP = 14;

    private static final int LIT = 0xFF1565C0;
    private static final int SHAM = 0xFFA9B1BF;
    private static final int FAILED = 0xFFB4231B;

    /** These are one cell's totals, and its bins with light, with a sham and with a failure. */
    private static final class Cell {
        final BitSet lit = new BitSet();
        final BitSet sham = new BitSet();
        final BitSet failed = new BitSet();
        long stimuli;
        long shams;
        double mostMw;
        double energyMj;
    }

    private final Map<String, Cell> cells = new LinkedHashMap<>();
    private double[] lateMs = new double[BINS];
    private double[] doseMj = new double[BINS];
    private double binMs = 1.0 / 64;
    private double zeroMs = Double.NaN;
    private double endMs;
    private boolean beginsSession;

    /** A later session's clock starts afresh, so it is drawn straight after the one before. */
    void newSession() {
        beginsSession = true;
    }

    /** A scan adds to the dose and the totals, but is no stimulus of the raster. */
    void add(StimulusCheck check, JsonNode outcome) {
        int[] bins = bins(check.onsetMs(), outcome);
        doseMj[bins[1]] += check.seen().inSampleMw() * check.litMs() / 1000;
        // Only a hologram lights all of its targets for the whole time.
        double ownMs = check.engine().equals("slm")
                ? check.litMs()
                : check.litMs()
                        / Math.max(
                                1,
                                check.targets().stream()
                                        .filter(target -> target.asked().isLit())
                                        .count());
        for (TargetCheck target : check.targets()) {
            if (target.asked().isLit()) {
                Cell cell = cell(target.asked());
                cell.energyMj += target.deliveredMw() * ownMs / 1000;
                if (check.aimsAtCentres()) {
                    cell.stimuli++;
                    cell.mostMw = Math.max(cell.mostMw, target.deliveredMw());
                    (target.passed() && check.faults().isEmpty() ? cell.lit : cell.failed).set(bins[0], bins[1] + 1);
                }
            }
        }
    }

    void addSham(JsonNode plan, JsonNode outcome) {
        int[] bins = bins(Nanos.toMillis(outcome.path("onset_ns").asLong()), outcome);
        Records.targets(plan).stream()
                .filter(Target::isLit)
                .map(target -> cell(target.mapped(Records.pose(plan)::moved)))
                .forEach(cell -> {
                    cell.shams++;
                    cell.sham.set(bins[0], bins[1] + 1);
                });
    }

    private Cell cell(Target target) {
        String name = target.label().isEmpty() ? Numbers.place(target.at(), 0) : target.label();
        return cells.computeIfAbsent(
                cells.size() < MOST_CELLS || cells.containsKey(name) ? name : "all further cells", _ -> new Cell());
    }

    /** Returns a step's first bin and its last, and notes its lateness. */
    private int[] bins(double onsetMs, JsonNode outcome) {
        zeroMs = beginsSession || Double.isNaN(zeroMs) ? onsetMs - endMs : zeroMs;
        beginsSession = false;
        double fromMs = Math.max(0, onsetMs - zeroMs);
        double toMs = fromMs + outcome.path("span_ms").asDouble(0);
        endMs = Math.max(endMs, toMs);
        while (endMs >= BINS * binMs) {
            widen();
        }
        int first = (int) (fromMs / binMs);
        lateMs[first] = Math.max(lateMs[first], outcome.path("late_ms").asDouble(0));
        return new int[] {first, (int) (toMs / binMs)};
    }

    private void widen() {
        binMs *= 2;
        lateMs = halved(lateMs, Math::max);
        doseMj = halved(doseMj, Double::sum);
        for (Cell cell : cells.values()) {
            for (BitSet bins : List.of(cell.lit, cell.sham, cell.failed)) {
                int[] set = bins.stream().toArray();
                bins.clear();
                Arrays.stream(set).forEach(bin -> bins.set(bin / 2));
            }
        }
    }

    private static double[] halved(double[] bins, DoubleBinaryOperator both) {
        return IntStream.range(0, BINS)
                .mapToDouble(bin -> 2 * bin < BINS ? both.applyAsDouble(bins[2 * bin], bins[2 * bin + 1]) : 0)
                .toArray();
    }

    String html(double toleranceMs) {
        if (cells.isEmpty()) {
            return "";
        }
        int used = (int) (endMs / binMs) + 1;
        double[] summedMj = Arrays.copyOf(doseMj, used);
        Arrays.parallelPrefix(summedMj, Double::sum);
        int bottom = RASTER_HEIGHT + 2 * (GAP + STRIP_HEIGHT);
        var svg = new StringBuilder(
                "<section id=\"session\"><h2>The session</h2><div class=\"overview\"><figure><svg class=\"plot\" viewBox=\"0 -8 %d %d\" role=\"img\" aria-label=\"Cells, lateness and dose against time\">"
                        .formatted(LEFT + WIDTH + 16, bottom + 44));
        for (double tick : Numbers.ticks(0, used * binMs / 1000, 6)) {
            String x = Numbers.fixed(LEFT + WIDTH * 1000 * tick / (used * binMs), 1);
            svg.append("<path class=\"grid\" d=\"M%s 0V%d\"/><text x=\"%s\" y=\"%d\" text-anchor=\"middle\">%s</text>"
                    .formatted(x, bottom, x, bottom + 15, Json.plain(tick)));
        }
        return svg.append(raster(used))
                .append(strip("Late, ms", Arrays.copyOf(lateMs, used), toleranceMs, RASTER_HEIGHT + GAP, "late"))
                .append(strip("Dose, mJ", summedMj, 0, bottom - STRIP_HEIGHT, "dose"))
                .append("<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">Seconds from the first step</text></svg>"
                        .formatted(LEFT + WIDTH / 2, bottom + 32))
                .append(
                        "<figcaption>A row for each cell, in the order of their first steps: blue for light, grey for a sham, red where it failed. The dose is all light in the sample so far.</figcaption></figure>")
                .append(totals())
                .append("</div></section>")
                .toString();
    }

    /** Where cells share a row, a failure shows over light, and light over a sham. */
    private String raster(int used) {
        List<Cell> all = List.copyOf(cells.values());
        var image = new BufferedImage(used, Math.min(all.size(), MOST_ROWS), BufferedImage.TYPE_INT_ARGB);
        for (int colour : new int[] {SHAM, LIT, FAILED}) {
            for (int n = 0; n < all.size(); n++) {
                int row = n * image.getHeight() / all.size();
                (colour == SHAM ? all.get(n).sham : colour == LIT ? all.get(n).lit : all.get(n).failed)
                        .stream().forEach(bin -> image.setRGB(bin, row, colour));
            }
        }
        var svg = new StringBuilder(
                "<image class=\"raster\" x=\"%d\" width=\"%d\" height=\"%d\" preserveAspectRatio=\"none\" href=\"data:image/png;base64,%s\"/>"
                        .formatted(
                                LEFT, WIDTH, RASTER_HEIGHT, Base64.getEncoder().encodeToString(Png.of(image))));
        List<String> names = List.copyOf(cells.keySet());
        for (int n = 0; n < names.size(); n += Math.ceilDiv(names.size(), MOST_NAMED_ROWS)) {
            String name = names.get(n);
            svg.append(label(
                    name.codePointCount(0, name.length()) > 14
                            ? name.substring(0, name.offsetByCodePoints(0, 13)) + "…"
                            : name,
                    (n + 0.5) * RASTER_HEIGHT / names.size()));
        }
        return svg.toString();
    }

    private static String label(String text, double y) {
        return "<text x=\"%d\" y=\"%s\" dy=\"4\" text-anchor=\"end\">%s</text>"
                .formatted(LEFT - 6, Numbers.fixed(y, 1), Html.text(text));
    }

    /** Its top is its largest value, or {@code leastTop} if that is more. */
    private static String strip(String name, double[] values, double leastTop, int top, String style) {
        double most = Math.max(leastTop, Arrays.stream(values).max().orElseThrow());
        var path = new StringBuilder("M%d %d".formatted(LEFT, top + STRIP_HEIGHT));
        for (int bin = 0; bin < values.length; bin++) {
            path.append('V')
                    .append(Numbers.fixed(top + STRIP_HEIGHT * (1 - (most > 0 ? values[bin] / most : 0)), 1))
                    .append('H')
                    .append(Numbers.fixed(LEFT + WIDTH * (bin + 1.0) / values.length, 1));
        }
        return "<path class=\"%s\" d=\"%sV%dZ\"/>".formatted(style, path, top + STRIP_HEIGHT)
                + label(Numbers.brief(most), top + 3)
                + label(name, top + STRIP_HEIGHT / 2.0)
                + label("0", top + STRIP_HEIGHT - 3);
    }

    private String totals() {
        return cells.entrySet().stream()
                .sorted(Comparator.comparingDouble(entry -> -entry.getValue().energyMj))
                .map(entry -> {
                    Cell cell = entry.getValue();
                    return "<tr><td class=\"text%s\"><bdi>%s</bdi><td>%d<td>%d<td>%s<td>%s"
                            .formatted(
                                    cell.failed.isEmpty() ? "" : " bad",
                                    Html.text(entry.getKey()),
                                    cell.stimuli,
                                    cell.shams,
                                    Numbers.brief(cell.mostMw),
                                    Numbers.brief(cell.energyMj));
                })
                .collect(Collectors.joining(
                        "\n",
                        "<div class=\"totals\"><table><thead><tr><th class=\"text\">Cell<th>Stimuli<th>Shams<th>Most mW<th>mJ</thead>",
                        "</table></div>"));
    }
}
