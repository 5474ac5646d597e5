package org.holostim.twin.view;

import java.util.List;
import javafx.collections.FXCollections;
import javafx.scene.control.Button;
import javafx.scene.control.ChoiceBox;
import javafx.scene.control.Label;
import javafx.scene.layout.VBox;
import javafx.scene.shape.Rectangle;
import javafx.scene.shape.SVGPath;
import org.holostim.controller.json.Json;

/** Play, pause and step, above the timeline. */
final class Transport extends VBox {
    private static final String PLAY = "M0 0L10 5.5L0 11Z";
    private static final String PAUSE = "M0 0H3.5V11H0ZM6.5 0H10V11H6.5Z";
    private static final List<Double> SPEEDS = List.of(0.01, 0.1, 1.0, 10.0, 100.0);

    private final Model model;
    final TimelineView timeline;
    private final ChoiceBox<String> speed = new ChoiceBox<>(FXCollections.observableArrayList(
            SPEEDS.stream().map(factor -> Json.plain(factor) + " ×").toList()));
    private long tickedNanos;

    Transport(Model model) {
        this.model = model;
        timeline = new TimelineView(model);
        Button play = Controls.icon("play", PLAY, "Play or pause (Space)", this::toggle);
        ((SVGPath) play.getGraphic()).contentProperty().bind(model.playing.map(playing -> playing ? PAUSE : PLAY));
        speed.getSelectionModel().select(SPEEDS.indexOf(1.0));
        speed.setFocusTraversable(false);
        speed.setMinWidth(USE_PREF_SIZE);
        var time = new Label();
        time.setMinWidth(92);
        time.textProperty().bind(model.playheadNanos.map(nanos -> Words.time(nanos.longValue() / 1e9, 3)));
        Label words = Controls.muted("");
        words.setId("words");
        words.textProperty().bind(timeline.words.map(Words::line));
        getChildren()
                .addAll(
                        Controls.row(
                                "panel-bar",
                                Controls.icon(
                                        "back",
                                        "M0 0H2V11H0ZM10 0V11L2.5 5.5Z",
                                        "The stimulus before (←)",
                                        () -> model.step(-1)),
                                play,
                                Controls.icon(
                                        "forward",
                                        "M8 0H10V11H8ZM0 0L7.5 5.5L0 11Z",
                                        "The next stimulus (→)",
                                        () -> model.step(1)),
                                speed,
                                Controls.button(
                                        "problem",
                                        "Next problem",
                                        "The next refusal, fault or failed stimulus (N)",
                                        () -> model.toProblem(true)),
                                time,
                                words,
                                Controls.gap(),
                                key("slm", "SLM"),
                                key("galvo", "galvos"),
                                key("aod", "AODs")),
                        timeline);
    }

    private static Label key(String engine, String name) {
        Label key = Controls.muted(name);
        key.setGraphic(new Rectangle(9, 9, Palette.ofEngine(engine)));
        key.setMinWidth(USE_PREF_SIZE);
        return key;
    }

    /** From the start again, if it had reached the end. */
    void toggle() {
        model.recording.get().ifPresent(recording -> {
            if (!model.playing.get() && !recording.isLive() && model.playheadNanos.get() >= recording.endNanos()) {
                model.seek(0);
            }
            model.playing.set(!model.playing.get());
        });
    }

    /** By a share of what the timeline shows. */
    void scrub(double share) {
        model.jump(model.playheadNanos.get() + (long) (share * timeline.spanNanos()));
    }

    /** For each frame of the window. A live session in play stays at its end. */
    void tick(long nowNanos) {
        long passedNanos = nowNanos - tickedNanos;
        tickedNanos = nowNanos;
        model.recording.get().filter(_ -> model.playing.get()).ifPresent(recording -> {
            model.seek(
                    recording.isLive()
                            ? recording.endNanos()
                            : model.playheadNanos.get()
                                    + (long) (passedNanos
                                            * SPEEDS.get(
                                                    speed.getSelectionModel().getSelectedIndex())));
            model.playing.set(recording.isLive() || model.playheadNanos.get() < recording.endNanos());
        });
    }
}
