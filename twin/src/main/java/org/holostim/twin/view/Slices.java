package org.holostim.twin.view;

import java.util.List;
import java.util.Optional;
import javafx.application.Platform;
import javafx.beans.property.BooleanProperty;
import javafx.beans.property.DoubleProperty;
import javafx.beans.property.ObjectProperty;
import javafx.beans.property.SimpleBooleanProperty;
import javafx.beans.property.SimpleDoubleProperty;
import javafx.beans.property.SimpleObjectProperty;
import javafx.beans.value.ObservableValue;
import javafx.scene.Node;
import javafx.scene.control.Label;
import javafx.scene.control.Slider;
import javafx.scene.layout.BorderPane;
import javafx.scene.layout.HBox;
import javafx.scene.layout.Priority;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.twin.chart.Numbers;
import org.holostim.twin.chart.Slicer;
import org.holostim.twin.check.TargetCheck;

/** The level and the upright slice, which share a centre, a scale and a colour bar. */
final class Slices extends BorderPane {
    static final int DECADES = 4;

    /** The most samples along a slice's longer side, which keeps a step quick on a large screen. */
    private static final int MAX_SAMPLES = 340;

    private final Model model;
    final ObjectProperty<SamplePoint> centre = new SimpleObjectProperty<>(new SamplePoint(0, 0, 0));
    final DoubleProperty umPerPixel = new SimpleDoubleProperty(1);
    final DoubleProperty sectionYUm = new SimpleDoubleProperty();
    final BooleanProperty logarithmic = new SimpleBooleanProperty(true);
    final SliceView level;
    final SliceView upright;
    private final Slider depth = new Slider(-50, 50, 0);
    private boolean fitted = true;
    private boolean stale;

    Slices(Model model) {
        this.model = model;
        level = new SliceView(model, this, false);
        upright = new SliceView(model, this, true);
        HBox.setHgrow(level, Priority.ALWAYS);
        HBox.setHgrow(upright, Priority.ALWAYS);
        setCenter(new HBox(2, level, upright));
        setRight(new ColourBar(logarithmic));
        setTop(controls());
        setId("slices");
        model.shown.addListener((_, _, shown) -> begin(shown));
        model.picked.addListener((_, _, picked) -> picked.ifPresent(this::cutThrough));
        for (ObservableValue<?> size : List.of(level.widthProperty(), level.heightProperty())) {
            size.addListener((_, _, _) -> {
                if (fitted) {
                    fit();
                }
                recut();
            });
        }
        for (ObservableValue<?> cause : List.of(centre, umPerPixel, sectionYUm, model.depthUm)) {
            cause.addListener((_, _, _) -> recut());
        }
    }

    private Node controls() {
        depth.setId("depth");
        depth.setFocusTraversable(false);
        depth.valueProperty().bindBidirectional(model.depthUm);
        HBox.setHgrow(depth, Priority.ALWAYS);
        var value = new Label();
        value.setMinWidth(72);
        value.textProperty().bind(model.depthUm.map(um -> Numbers.fixed(um.doubleValue(), 1) + " µm"));
        var scale = Controls.button(
                "scale", "", "Linear or logarithmic colours (L)", () -> logarithmic.set(!logarithmic.get()));
        scale.textProperty().bind(logarithmic.map(log -> log ? "Log" : "Linear"));
        scale.setMinWidth(58);
        return Controls.bar(
                "Two-photon signal",
                Controls.muted("Depth"),
                depth,
                value,
                scale,
                Controls.button("close-up", "Close-up", "Zoom in on the picked target (C)", this::closeUp),
                Controls.button("fit", "Fit", "Show all targets (F)", this::fit));
    }

    private void begin(Optional<Shown> shown) {
        model.slicing.cancel();
        level.set(Optional.empty());
        upright.set(Optional.empty());
        shown.map(some -> Bounds3.of(some.check()).grown(30).rounded(10)).ifPresent(bounds -> {
            depth.setMin(bounds.low().zUm());
            depth.setMax(bounds.high().zUm());
        });
        if (fitted) {
            fit();
        }
        recut();
    }

    private void cutThrough(TargetCheck target) {
        SamplePoint at = target.deliveredAt();
        model.depthUm.set(at.zUm());
        sectionYUm.set(at.yUm());
        if (!fitted) {
            centre.set(at);
        }
    }

    void moveDepth(double steps) {
        depth.adjustValue(depth.getValue() + steps * Math.min(5, 5 * umPerPixel.get()));
    }

    void fit() {
        fitted = true;
        model.shown
                .get()
                .map(shown -> Bounds3.of(shown.check()).grown(4 + shown.check().worst(shown::radiusUm)))
                .ifPresent(bounds -> {
                    centre.set(bounds.centre());
                    umPerPixel.set(1.18
                            * Math.max(
                                    bounds.widthUm() / Math.max(1, level.getWidth()),
                                    bounds.heightUm() / Math.max(1, level.getHeight())));
                });
    }

    /** Wide enough for the asked place and the delivered one. */
    void closeUp() {
        model.picked.get().ifPresent(target -> {
            List<SamplePoint> box = target.asked().corners();
            double sideUm = Math.max(
                    12,
                    2.6 * target.asked().at().distanceUm(target.deliveredAt())
                            + 1.2 * box.getFirst().distanceUm(box.getLast()));
            view(target.deliveredAt(), sideUm / Math.min(level.getWidth(), level.getHeight()));
            cutThrough(target);
        });
    }

    void view(SamplePoint middle, double um) {
        fitted = false;
        centre.set(middle);
        umPerPixel.set(Math.clamp(um, 0.01, 20));
    }

    boolean isStale() {
        return stale;
    }

    /** Changes come in bursts, and a cut that is under way is let finish, so that a drag keeps showing new ones. */
    private void recut() {
        stale = true;
        Platform.runLater(this::cutIfStale);
    }

    private void cutIfStale() {
        if (!stale || model.slicing.isBusy()) {
            return;
        }
        stale = false;
        model.shown.get().filter(_ -> level.getWidth() > 0).ifPresent(shown -> {
            List<Slicer.Plane> planes = List.of(level.plane(MAX_SAMPLES), upright.plane(MAX_SAMPLES));
            model.slicing.start(
                    "Slicing",
                    _ -> planes.parallelStream()
                            .map(plane -> Slicer.cut(shown.check(), shown.rig(), plane))
                            .toList(),
                    cuts -> {
                        level.set(Optional.of(cuts.getFirst()));
                        upright.set(Optional.of(cuts.getLast()));
                        cutIfStale();
                    },
                    model.trouble::set);
        });
    }
}
