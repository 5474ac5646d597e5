package org.holostim.twin.view;

import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javafx.beans.value.ObservableValue;
import javafx.scene.control.Label;
import javafx.scene.layout.VBox;
import org.holostim.controller.journal.Records;
import org.holostim.controller.json.Json;
import org.holostim.twin.chart.Numbers;
import org.holostim.twin.check.StimulusCheck;
import org.holostim.twin.check.Stray;
import org.holostim.twin.session.Stimulus;

/** Which stimulus is shown, and its verdict, with a line under it for anything that the reader should know. */
final class Headline extends VBox {
    private static final DateTimeFormatter CLOCK = DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss.SSS", Locale.ROOT);

    private final Model model;
    private final Label verdict = new Label();
    private final Label title = new Label();
    private final Label facts = Controls.muted("");
    private final Label stray = Controls.muted("");
    private final Label notice = new Label();

    Headline(Model model) {
        this.model = model;
        verdict.setId("verdict");
        verdict.setMinWidth(48);
        title.setId("title");
        title.setMinWidth(USE_PREF_SIZE);
        notice.setId("notice");
        notice.setMaxWidth(Double.MAX_VALUE);
        notice.visibleProperty().bind(notice.textProperty().isNotEmpty());
        notice.managedProperty().bind(notice.visibleProperty());
        getChildren().addAll(Controls.row("headline", verdict, title, facts, Controls.gap(), stray), notice);
        for (ObservableValue<?> cause :
                List.of(model.shown, model.wanted, model.trouble, model.recording, model.revision)) {
            cause.addListener((_, _, _) -> update());
        }
        update();
    }

    /** In play the physics lags the playhead, and this names what the views show. */
    private void update() {
        Optional<Shown> shown = model.shown.get();
        Optional<Stimulus> stimulus = shown.map(Shown::stimulus).or(model.wanted::get);
        Optional<Boolean> passed = shown.map(some -> some.check().passed());
        verdict.setText(passed.map(good -> good ? "PASS" : "FAIL").orElse("–"));
        verdict.getStyleClass()
                .setAll("label", passed.map(good -> good ? "pass" : "fail").orElse("none"));
        int count = model.recording
                .get()
                .flatMap(open -> open.numbered(Integer.MAX_VALUE))
                .map(Stimulus::number)
                .orElse(0);
        title.setText(stimulus.map(some -> "Stimulus " + some.number() + " of " + count)
                .orElse(model.recording
                        .get()
                        .map(open -> open.isLive() ? "No light yet" : "No light was delivered")
                        .orElse("Nothing is open")));
        facts.setText(Words.line(shown.map(Headline::facts).orElse("")));
        stray.setText(shown.flatMap(some -> some.check().strongestStray().map(worst -> describe(worst, some.check())))
                .orElse(""));
        notice.setText(Words.line(Stream.of(
                        Stream.of(model.trouble.get()).filter(why -> !why.isEmpty()),
                        shown.stream().flatMap(some -> some.check().faults().stream()),
                        model.recording.get().stream().flatMap(open -> open.notes().stream()))
                .flatMap(lines -> lines)
                .map(line -> line.substring(0, 1).toUpperCase(Locale.ROOT) + line.substring(1))
                .collect(Collectors.joining(". "))));
    }

    private static String facts(Shown shown) {
        StimulusCheck check = shown.check();
        long failed =
                check.targets().stream().filter(target -> !target.passed()).count();
        return Stream.of(
                        shown.stimulus().plan().label(),
                        Json.quoted(check.id()) + (check.step() > 0 ? ", step " + check.step() : ""),
                        Words.engine(check.engine()),
                        (failed > 0 ? failed + " failed of " : "")
                                + Numbers.count(check.targets().size(), "target", "targets"),
                        Numbers.brief(check.litMs()) + " ms lit"
                                + switch (shown.stimulus().outcome()) {
                                    case COMPLETE -> "";
                                    case CUT -> ", cut short";
                                    case UNFINISHED -> " if it ends as planned";
                                },
                        shown.episode()
                                .outcome()
                                .map(record -> CLOCK.format(
                                        Records.time(record, "onset_time").atZone(ZoneId.systemDefault())))
                                .orElse(""))
                .filter(fact -> !fact.isEmpty())
                .collect(Collectors.joining("  ·  "));
    }

    private static String describe(Stray stray, StimulusCheck check) {
        return Words.line((stray.kind() == Stray.Kind.ZERO_ORDER
                        ? "Zero order: "
                        : "Strongest " + stray.kind().spelling() + ": ")
                + Numbers.fixed(check.offTargetPercent(), 1) + " % of a target, at " + Numbers.place(stray.at(), 0)
                + " µm" + stray.keepOut().map(name -> ", in " + name).orElse(""));
    }
}
