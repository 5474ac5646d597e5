package org.holostim.twin.view;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import javafx.scene.input.MouseEvent;
import javafx.scene.paint.Color;
import javafx.scene.text.TextAlignment;
import org.holostim.twin.session.Mark;
import org.holostim.twin.session.Recording;
import org.holostim.twin.session.Stimulus;
import org.jspecify.annotations.Nullable;

/** The trials against time, in a row for each label. Click one to go there, and scroll for more rows. */
final class TrialsView extends Surface {
    private static final double LEFT = 190;
    private static final double RIGHT = 14;
    private static final double ROW = 15;
    private static final int LONGEST_NAME = 22;
    private static final Pattern DIGITS = Pattern.compile("\\d{1,9}");

    /** The number is that of its stimulus, or 0 for a sham. */
    record Trial(long nanos, int number) {}

    record Row(String label, List<Trial> trials) {}

    private final Model model;
    private @Nullable List<Row> rows;
    private double scrolledRows;

    TrialsView(Model model) {
        this.model = model;
        setId("trials");
        model.recording.addListener((_, _, _) -> rows = null);
        model.revision.addListener((_, _, _) ->
                rows = model.recording.get().filter(Recording::isLive).isPresent() ? null : rows);
        repaintOn(model.recording, model.revision, model.wanted);
        setOnScroll(scroll -> {
            scrolledRows -= scroll.getDeltaY() / ROW;
            repaint();
        });
        setOnMousePressed(this::goTo);
    }

    /** They are sorted as people count, so that group 2 comes before group 10. */
    List<Row> rows() {
        if (rows == null) {
            Map<String, List<Trial>> byLabel = new HashMap<>();
            model.recording.get().ifPresent(recording -> {
                recording.stimuli().stream()
                        .filter(stimulus -> !stimulus.plan().label().isEmpty())
                        .forEach(stimulus -> byLabel.computeIfAbsent(
                                        stimulus.plan().label(), _ -> new ArrayList<>())
                                .add(new Trial(stimulus.onsetNanos(), stimulus.number())));
                recording.marks().stream()
                        .filter(mark -> mark.kind() == Mark.Kind.SHAM)
                        .forEach(mark -> byLabel.computeIfAbsent(mark.text(), _ -> new ArrayList<>())
                                .add(new Trial(mark.nanos(), 0)));
            });
            rows = byLabel.entrySet().stream()
                    .map(entry -> Map.entry(padded(entry.getKey()), new Row(entry.getKey(), entry.getValue())))
                    .sorted(Map.Entry.comparingByKey())
                    .map(Map.Entry::getValue)
                    .toList();
        }
        return rows;
    }

    private static String padded(String label) {
        return DIGITS.matcher(label)
                .replaceAll(number -> "0".repeat(9 - number.group().length()) + number.group());
    }

    double xOf(long nanos) {
        return LEFT
                + (getWidth() - LEFT - RIGHT)
                        * nanos
                        / Math.max(1.0, (double)
                                model.recording.get().map(Recording::endNanos).orElse(0L));
    }

    private void goTo(MouseEvent mouse) {
        rows().stream()
                .skip(Math.max(0, (int) scrolledRows + (int) ((mouse.getY() - 4) / ROW)))
                .limit(1)
                .flatMap(row -> row.trials().stream())
                .min(Comparator.comparingDouble(trial -> Math.abs(xOf(trial.nanos()) - mouse.getX())))
                .ifPresent(trial -> model.jump(trial.nanos()));
    }

    @Override
    void paint(double width, double height) {
        List<Row> all = rows();
        if (all.isEmpty()) {
            placeholder("No step has a label");
        }
        int fitting = (int) ((height - 4) / ROW);
        scrolledRows = Math.clamp(scrolledRows, 0, Math.max(0, all.size() - fitting));
        for (int n = 0; n < fitting && (int) scrolledRows + n < all.size(); n++) {
            row(all.get((int) scrolledRows + n), 4 + n * ROW, width);
        }
        if (all.size() > fitting) {
            box(width - 6, height * (int) scrolledRows / all.size(), 3, height * fitting / all.size(), Palette.MUTED);
        }
    }

    private void row(Row row, double top, double width) {
        int wanted = model.wanted.get().map(Stimulus::number).orElse(-1);
        String name = row.label().length() > LONGEST_NAME ? row.label().substring(0, LONGEST_NAME) + "…" : row.label();
        text(
                name,
                8,
                top + ROW / 2,
                row.trials().getFirst().number() == 0 ? Palette.MUTED : Palette.TEXT,
                TextAlignment.LEFT);
        text(String.valueOf(row.trials().size()), LEFT - 8, top + ROW / 2, Palette.MUTED, TextAlignment.RIGHT);
        box(LEFT, top, width - LEFT - RIGHT + 3, ROW - 1, Palette.WELL);
        double lastX = 0;
        for (Trial trial : row.trials()) {
            double x = Math.floor(xOf(trial.nanos()));
            Boolean passed = model.passed.get(trial.number());
            Color colour = trial.number() == 0
                    ? Palette.MUTED
                    : passed == null ? Palette.DELIVERED : passed ? Palette.PASS : Palette.FAIL;
            if (trial.number() == wanted) {
                box(x - 2, top, 7, ROW - 1, Palette.PICKED);
            }
            // What shares a pixel is drawn once, but no failure is left out.
            if (x != lastX || trial.number() == wanted || colour.equals(Palette.FAIL)) {
                box(x, top + 2, 3, ROW - 5, colour);
            }
            lastX = x;
        }
    }
}
