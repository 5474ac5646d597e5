package org.holostim.twin.view;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import javafx.beans.property.SimpleStringProperty;
import javafx.beans.property.StringProperty;
import javafx.scene.input.MouseEvent;
import javafx.scene.paint.Color;
import javafx.scene.text.TextAlignment;
import org.holostim.twin.chart.Numbers;
import org.holostim.twin.session.Mark;
import org.holostim.twin.session.Recording;
import org.holostim.twin.session.Stimulus;

/** Commands, light, refusals, stops and faults against time. Click or drag to scrub, and scroll to zoom. */
final class TimelineView extends Surface {
    private static final double LEFT = 84;
    private static final double RIGHT = 14;
    private static final double LANE = 16;
    private static final double LEAST_SPAN_NANOS = 1e6;
    private static final List<String> LANES = List.of("Commands", "Light", "Refusals", "Stops", "Faults");

    private final Model model;

    /** What is under the mouse, or else at the playhead. */
    final StringProperty words = new SimpleStringProperty("");

    private double fromNanos;

    /** The playhead as it was last painted. The view goes after it only when it has moved. */
    private long followed;

    /** Infinite while all of it is shown. */
    private double zoomedNanos = Double.POSITIVE_INFINITY;

    TimelineView(Model model) {
        this.model = model;
        setId("timeline");
        setMinHeight(LANES.size() * LANE + 24);
        setPrefHeight(LANES.size() * LANE + 24);
        repaintOn(model.recording, model.revision, model.playheadNanos);
        model.recording.addListener((_, _, _) -> zoomedNanos = Double.POSITIVE_INFINITY);
        model.playheadNanos.addListener((_, _, _) -> describePlayhead());
        setOnMousePressed(this::scrub);
        setOnMouseDragged(this::scrub);
        setOnMouseMoved(move -> words.set(markUnder(move)
                .map(Mark::text)
                .or(() -> stimulusUnder(move).map(TimelineView::describe))
                .orElse("")));
        setOnMouseExited(_ -> describePlayhead());
        setOnScroll(scroll -> zoom(Math.pow(1.008, -scroll.getDeltaY()), nanosAt(scroll.getX())));
    }

    private static String describe(Stimulus stimulus) {
        return "Stimulus " + stimulus.number() + ": "
                + (stimulus.plan().label().isEmpty()
                        ? stimulus.plan().id()
                        : stimulus.plan().label());
    }

    private void describePlayhead() {
        words.set(model.recording
                .get()
                .map(Recording::marks)
                .map(marks -> {
                    int index = Recording.lastBy(marks, Mark::nanos, model.playheadNanos.get());
                    return index < 0 ? "" : marks.get(index).text();
                })
                .orElse(""));
    }

    /** A click lands on what is beside it, since a stimulus may be far narrower than a pixel. */
    private void scrub(MouseEvent mouse) {
        model.jump(markUnder(mouse)
                .filter(Mark::isProblem)
                .map(Mark::nanos)
                .or(() -> stimulusUnder(mouse).map(Stimulus::onsetNanos))
                .orElse(nanosAt(mouse.getX())));
    }

    private Optional<Mark> markUnder(MouseEvent mouse) {
        int lane = (int) ((mouse.getY() - 4) / LANE);
        return model.recording
                .get()
                .flatMap(recording -> near(recording.marks(), Mark::nanos, mark -> lane(mark) == lane, mouse.getX()));
    }

    private Optional<Stimulus> stimulusUnder(MouseEvent mouse) {
        return model.recording
                .get()
                .flatMap(recording -> near(recording.stimuli(), Stimulus::onsetNanos, _ -> true, mouse.getX()));
    }

    private <T> Optional<T> near(List<T> items, ToLongFunction<T> time, Predicate<T> wanted, double x) {
        return items
                .subList(
                        Recording.lastBy(items, time, nanosAt(x - 4) - 1) + 1,
                        Recording.lastBy(items, time, nanosAt(x + 4)) + 1)
                .stream()
                .filter(wanted)
                .min(Comparator.comparingLong(item -> Math.abs(time.applyAsLong(item) - nanosAt(x))));
    }

    /** It boxes nothing, since a paint asks for it once for every mark. */
    private double allNanos() {
        Optional<Recording> recording = model.recording.get();
        return Math.max(
                LEAST_SPAN_NANOS,
                1.01 * (recording.isPresent() ? recording.get().endNanos() : 1e9));
    }

    double spanNanos() {
        return Math.min(zoomedNanos, allNanos());
    }

    private long nanosAt(double x) {
        return (long) (fromNanos + (x - LEFT) / (getWidth() - LEFT - RIGHT) * spanNanos());
    }

    double xOf(long nanos) {
        return LEFT + (nanos - fromNanos) / spanNanos() * (getWidth() - LEFT - RIGHT);
    }

    /** The given time stays where it is. */
    void zoom(double factor, long nanos) {
        double before = spanNanos();
        zoomedNanos =
                before * factor >= allNanos() ? Double.POSITIVE_INFINITY : Math.max(LEAST_SPAN_NANOS, before * factor);
        fromNanos = nanos - (nanos - fromNanos) * spanNanos() / before;
        followed = model.playheadNanos.get();
        repaint();
    }

    static String laneName(Mark mark) {
        return LANES.get(lane(mark));
    }

    private static int lane(Mark mark) {
        return switch (mark.kind()) {
            case COMMAND -> 0;
            case SHAM -> 1;
            case REFUSAL -> 2;
            case HALT -> 3;
            case FAULT -> 4;
        };
    }

    @Override
    void paint(double width, double height) {
        long playhead = model.playheadNanos.get();
        if (playhead != followed && (playhead < fromNanos || playhead > fromNanos + spanNanos())) {
            fromNanos = playhead - 0.2 * spanNanos();
        }
        followed = playhead;
        fromNanos = Math.clamp(fromNanos, 0, allNanos() - spanNanos());
        for (int lane = 0; lane < LANES.size(); lane++) {
            box(LEFT, 4 + lane * LANE, width - LEFT - RIGHT, LANE - 1, Palette.WELL);
            text(LANES.get(lane), LEFT - 8, 4 + (lane + 0.5) * LANE, Palette.MUTED, TextAlignment.RIGHT);
        }
        model.recording.get().ifPresent(recording -> {
            ruler(width);
            marks(recording.marks());
            light(recording.stimuli());
            double x = xOf(playhead);
            if (x >= LEFT && x <= width - RIGHT) {
                box(x - 0.75, 0, 1.5, LANES.size() * LANE + 6, Palette.PICKED);
                pen.fillPolygon(new double[] {x - 5, x + 5, x}, new double[] {0, 0, 6}, 3);
            }
        });
    }

    /** In round minutes once a tick is over half of one. */
    private void ruler(double width) {
        double unitS = spanNanos() / 1e9 / (width / 180) > 30 ? 60 : 1;
        double[] ticks = Numbers.ticks(fromNanos / 1e9 / unitS, (fromNanos + spanNanos()) / 1e9 / unitS, width / 180);
        int decimals =
                ticks.length < 2 ? 0 : Math.max(0, (int) Math.ceil(-Math.log10(unitS * (ticks[1] - ticks[0])) - 1e-6));
        for (double tick : ticks) {
            double x = xOf(Math.round(1e9 * unitS * tick));
            box(Math.rint(x), 4, 1, LANES.size() * LANE + 2, Palette.GRID);
            text(Words.time(unitS * tick, decimals), x, LANES.size() * LANE + 14, Palette.MUTED, TextAlignment.CENTER);
        }
    }

    private <T> List<T> visible(List<T> items, ToLongFunction<T> time) {
        return items.subList(
                Math.max(0, Recording.lastBy(items, time, (long) fromNanos)),
                Recording.lastBy(items, time, (long) (fromNanos + spanNanos())) + 1);
    }

    /** One a pixel in each lane, however many there are. */
    private void marks(List<Mark> marks) {
        double[] lastX = new double[LANES.size()];
        for (Mark mark : visible(marks, Mark::nanos)) {
            double x = Math.rint(xOf(mark.nanos()));
            if (x >= LEFT && x != lastX[lane(mark)]) {
                lastX[lane(mark)] = x;
                Color colour = switch (mark.kind()) {
                    case COMMAND, SHAM -> Palette.MUTED;
                    case REFUSAL, HALT -> Palette.WARNING;
                    case FAULT -> Palette.FAIL;
                };
                double width = mark.kind() == Mark.Kind.COMMAND ? 1 : 3;
                box(x - (width - 1) / 2, 6 + lane(mark) * LANE, width, LANE - 5, colour);
            }
        }
    }

    /** Each has its engine's colour, with a green foot once it has passed. One that failed is red. */
    private void light(List<Stimulus> stimuli) {
        List<Stimulus> visible = visible(stimuli, Stimulus::onsetNanos);
        double covered = 0;
        for (Stimulus stimulus : visible) {
            if (xOf(stimulus.endNanos()) >= Math.max(LEFT, covered)) {
                covered = bar(
                                stimulus,
                                6,
                                LANE - 5,
                                Palette.ofEngine(stimulus.plan().engine()))
                        - 1;
            }
        }
        covered = 0;
        for (Stimulus stimulus : visible) {
            Boolean passed = model.passed.get(stimulus.number());
            if (passed != null && xOf(stimulus.endNanos()) >= (passed ? Math.max(LEFT, covered) : LEFT)) {
                covered = passed
                        ? bar(stimulus, LANE, 3, Palette.PASS) - 1
                        : bar(stimulus, 4, LANE - 1, Palette.FAIL) + 1;
            }
        }
    }

    /** Returns where it ends. */
    private double bar(Stimulus stimulus, double top, double height, Color colour) {
        double from = Math.floor(Math.max(LEFT, xOf(stimulus.onsetNanos())));
        double to = Math.max(from + 3, Math.min(getWidth() - RIGHT, xOf(stimulus.endNanos())));
        box(from, LANE + top, to - from, height, colour);
        return to;
    }
}
