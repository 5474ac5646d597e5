package org.holostim.twin.view;

import java.util.List;
import java.util.stream.IntStream;
import javafx.scene.text.TextAlignment;
import org.holostim.controller.json.Json;
import org.holostim.drivers.rig.Limits;
import org.holostim.twin.chart.Numbers;
import org.holostim.twin.chart.Plot;
import org.holostim.twin.check.StimulusCheck;
import org.holostim.twin.session.Recording;

/** The running average through the session, and what this stimulus takes of each limit. */
final class DoseView extends PlotView {
    private static final int POINTS = 400;

    DoseView(Model model) {
        super(model, _ -> List.of(), "");
        repaintOn(model.recording, model.revision, model.playheadNanos);
    }

    @Override
    void paint(double width, double height) {
        model.recording.get().ifPresent(recording -> {
            double endS = Math.max(1e-3, recording.endNanos() / 1e9);
            double limitMw = recording.limits().averagePowerMw();
            Plot plot = new Plot(
                            "All light, over " + Json.plain(recording.limits().averageWindowS()) + " s",
                            "Time (s)",
                            "Mean power (mW)")
                    .include(new Plot.Xy(0, 0))
                    .line(
                            Plot.Style.TRUE,
                            "in the tissue",
                            IntStream.rangeClosed(0, POINTS)
                                    .mapToObj(i -> new Plot.Xy(
                                            endS * i / POINTS, recording.averageMw(recording.endNanos() * i / POINTS)))
                                    .toList())
                    .line(Plot.Style.COMMANDED, "limit", List.of(new Plot.Xy(0, limitMw), new Plot.Xy(endS, limitMw)));
            Plot.Axes axes = draw(plot, 0, 0.55 * width, height);
            double x = axes.x().at(model.playheadNanos.get() / 1e9);
            line(x, axes.y().start(), x, axes.y().end(), Palette.PICKED, 1);
            model.shown.get().ifPresent(shown -> gauges(shown, recording, 0.55 * width + 8, 0.45 * width - 22, height));
        });
    }

    private void gauges(Shown shown, Recording recording, double left, double width, double height) {
        StimulusCheck check = shown.check();
        Limits limits = shown.episode().belief().rig().limits();
        double pitch = Math.min(52, (height - 26) / 4);
        text("This stimulus, as delivered", left, 12, Palette.TEXT, TextAlignment.LEFT);
        gauge(
                "Strongest target",
                check.worst(target -> target.asked().pixels() > 0 ? 0 : target.deliveredMw()),
                limits.targetPowerMw(),
                "mW",
                left,
                34,
                width);
        gauge("All targets", check.onTargetsMw(), limits.totalPowerMw(), "mW", left, 34 + pitch, width);
        // An AOD's power is the mean over a dwell, of which the first part is dark.
        double litMs = check.engine().equals("aod")
                ? check.litMs() / shown.episode().plan().path("lit_fraction").asDouble(1)
                : check.litMs();
        gauge(
                "Energy",
                check.onTargetsMw() * litMs / 1000,
                limits.commandEnergyMj(),
                "mJ",
                left,
                34 + 2 * pitch,
                width);
        gauge(
                "Mean, after it",
                recording.averageMw(shown.stimulus().endNanos()),
                limits.averagePowerMw(),
                "mW",
                left,
                34 + 3 * pitch,
                width);
    }

    private void gauge(String name, double value, double limit, String unit, double left, double y, double width) {
        double share = value / Math.max(Double.MIN_NORMAL, limit);
        text(name, left, y, Palette.MUTED, TextAlignment.LEFT);
        text(
                Numbers.brief(value) + " of " + Json.plain(limit) + " " + unit,
                left + width,
                y,
                Palette.TEXT,
                TextAlignment.RIGHT);
        box(left, y + 10, width, 7, Palette.WELL);
        box(
                left,
                y + 10,
                Math.max(1, width * Math.min(1, share)),
                7,
                share > 1 ? Palette.FAIL : share > 0.8 ? Palette.WARNING : Palette.PASS);
    }
}
