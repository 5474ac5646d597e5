package org.holostim.twin.view;

import java.util.List;
import javafx.beans.binding.Bindings;
import javafx.scene.Node;
import javafx.scene.control.Tab;
import javafx.scene.control.TabPane;
import javafx.scene.layout.Region;
import org.holostim.twin.chart.Charts;
import org.holostim.twin.chart.Plot;
import org.holostim.twin.check.Evidence;
import org.holostim.twin.check.TargetCheck;

/** What the devices did. It turns to the page of each new kind of engine. */
final class DeviceTabs extends TabPane {
    private static final double PIXELS_A_TRACE = 42;

    final TrialsView trials;
    private final Model model;
    private String engine = "";

    DeviceTabs(Model model) {
        this.model = model;
        setId("devices");
        setTabClosingPolicy(TabClosingPolicy.UNAVAILABLE);
        setFocusTraversable(false);
        add("SLM frame", new FrameView(model));
        add(
                "Galvos",
                new PlotView(
                        model,
                        shown -> shown.check()
                                .evidence(Evidence.Trail.class)
                                .map(trail -> Charts.galvos(shown.check(), trail))
                                .orElse(List.of()),
                        "The galvos stand still under this light"));
        add("AODs", new PlotView(model, Shown::aodPlots, "This light does not pass the AODs"));
        add("Traces", new PlotView(model, this::traces, "Only a scan records traces"));
        add("Dose", new DoseView(model));
        trials = new TrialsView(model);
        add("Trials", trials);
        model.shown.addListener((_, _, shown) -> shown.ifPresent(this::follow));
    }

    /** A page that is not on top is taken out, so that it is not painted. */
    private void add(String title, Surface page) {
        var tab = new Tab(title);
        tab.setId("tab-" + (getTabs().size() + 1));
        tab.contentProperty()
                .bind(Bindings.when(tab.selectedProperty()).<Node>then(page).otherwise(new Region()));
        getTabs().add(tab);
    }

    /** Whoever has turned to the dose or the trials stays there, and so does a session in play. */
    private void follow(Shown shown) {
        boolean sweeps = shown.check().evidence(Evidence.Trail.class).isPresent();
        String kind = shown.check().engine() + sweeps;
        if (!kind.equals(engine)
                && getSelectionModel().getSelectedIndex() < 4
                && (!model.playing.get() || engine.isEmpty())) {
            getSelectionModel()
                    .select(
                            switch (shown.check().engine()) {
                                case "aod" -> 2;
                                case "scan" -> 3;
                                default -> sweeps ? 1 : 0;
                            });
        }
        engine = kind;
    }

    /** As many as fit, from the picked cell on. */
    private List<Plot> traces(Shown shown) {
        int picked = model.picked.get().map(TargetCheck::index).orElse(0);
        return shown.recorded().or(() -> shown.check().evidence(Evidence.Traces.class)).stream()
                .map(traces -> Charts.traces(
                        shown.recorded().isPresent() ? "Recorded" : "Simulated",
                        traces,
                        (int) traces.cells().stream()
                                .filter(cell -> cell.target() < picked)
                                .count(),
                        Math.max(2, (int) ((getHeight() - 60) / PIXELS_A_TRACE))))
                .toList();
    }
}
