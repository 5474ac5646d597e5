package org.holostim.twin.report;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.holostim.controller.json.Json;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.sim.optics.Light;
import org.holostim.sim.optics.Picture;
import org.holostim.twin.chart.Numbers;
import org.holostim.twin.check.Evidence;
import org.holostim.twin.check.StimulusCheck;
import org.holostim.twin.check.TargetCheck;

/** Pictures of one stimulus's two-photon signal, with the asked positions marked. */
final class Views {
    private static final int OVERVIEW_PIXELS = 300;
    private static final int CLOSE_UP_PIXELS = 72;
    private static final int MAX_PLANES = 48;
    private static final int MAX_MARKS = 400;
    private static final double MAX_APERTURE_SHARE = 0.3;

    /** A cube of the sample. */
    private record Box(SamplePoint centre, double sideUm) {}

    private Views() {}

    static String html(StimulusCheck stimulus, Light light) {
        List<TargetCheck> worstFirst = stimulus.worstFirst();
        TargetCheck worst = worstFirst.getFirst();
        return "<div class=\"views\">"
                + overview(stimulus, light, worstFirst.subList(0, Math.min(MAX_MARKS, worstFirst.size())))
                + closeUp(light, worst) + "</div>";
    }

    static String html(Evidence.Likeness likeness) {
        var box = new Box(
                new SamplePoint(0, 0, 0),
                likeness.stepUm()
                        * Math.max(likeness.asked().width(), likeness.asked().height()));
        double white = 2 * likeness.asked().max();
        BiFunction<Picture, String, String> view = (picture, name) -> figure(
                Heat.linear(squared(picture), white),
                box,
                SamplePoint::yUm,
                List.of(),
                0,
                name + " irradiance around #" + likeness.target() + " (x →, y ↓), linear up to "
                        + Numbers.fixed(white, 3) + " mW/µm²");
        return "<div class=\"views\">" + view.apply(likeness.asked(), "Asked")
                + view.apply(likeness.delivered(), "Delivered") + "</div>";
    }

    /** In the middle of a dark square. */
    private static Picture squared(Picture picture) {
        int side = Math.max(picture.width(), picture.height());
        var square = new Picture(side, side);
        for (int row = 0; row < picture.height(); row++) {
            for (int column = 0; column < picture.width(); column++) {
                square.raise(
                        column + (side - picture.width()) / 2,
                        row + (side - picture.height()) / 2,
                        picture.at(column, row));
            }
        }
        return square;
    }

    /** Foci are far smaller than a pixel of the whole field, so it is seen through a smaller aperture. */
    private static String overview(StimulusCheck stimulus, Light light, List<TargetCheck> marked) {
        Box box = around(stimulus.targets(), 250 * light.focalWidthUm());
        double stepUm = box.sideUm() / OVERVIEW_PIXELS;
        Light wide = light.stoppedDown(Math.clamp(light.focalWidthUm() / (1.8 * stepUm), 0.05, MAX_APERTURE_SHARE));
        int planes = Math.clamp((long) (3 * box.sideUm() / wide.focalDepthUm()), 15, MAX_PLANES) | 1;
        var above = new Picture(OVERVIEW_PIXELS, OVERVIEW_PIXELS);
        var side = new Picture(OVERVIEW_PIXELS, planes);
        List<Picture> signals = IntStream.range(0, planes)
                .parallel()
                .mapToObj(plane -> wide.twoPhotonSignal(
                        box.centre().plus(0, 0, box.sideUm() * ((plane + 0.5) / planes - 0.5)),
                        OVERVIEW_PIXELS,
                        OVERVIEW_PIXELS,
                        stepUm))
                .toList();
        for (int plane = 0; plane < planes; plane++) {
            Picture signal = signals.get(plane);
            for (int row = 0; row < OVERVIEW_PIXELS; row++) {
                for (int column = 0; column < OVERVIEW_PIXELS; column++) {
                    above.raise(column, row, signal.at(column, row));
                    side.raise(column, plane, signal.at(column, row));
                }
            }
        }
        return figure(Heat.logarithmic(above, above.max()), box, SamplePoint::yUm, marked, 1.8, "From above (x →, y ↓)")
                + figure(
                        Heat.linear(side),
                        box,
                        SamplePoint::zUm,
                        marked,
                        1.8,
                        "From the side (x →, z ↓), on a linear scale");
    }

    /** Holds every target and the axis, where the zero order would be. */
    private static Box around(List<TargetCheck> targets, double leastUm) {
        double[] low = new double[3];
        double[] high = new double[3];
        for (TargetCheck target : targets) {
            SamplePoint at = target.asked().at();
            double[] xyz = {at.xUm(), at.yUm(), at.zUm()};
            Arrays.setAll(low, axis -> Math.min(low[axis], xyz[axis]));
            Arrays.setAll(high, axis -> Math.max(high[axis], xyz[axis]));
        }
        double spanUm = IntStream.range(0, 3)
                .mapToDouble(axis -> high[axis] - low[axis])
                .max()
                .orElseThrow();
        return new Box(
                new SamplePoint((low[0] + high[0]) / 2, (low[1] + high[1]) / 2, (low[2] + high[2]) / 2),
                Math.max(leastUm, 1.25 * spanUm));
    }

    private static String closeUp(Light light, TargetCheck target) {
        SamplePoint asked = target.asked().at();
        SamplePoint found = target.deliveredAt();
        var box = new Box(
                new SamplePoint(
                        (asked.xUm() + found.xUm()) / 2,
                        (asked.yUm() + found.yUm()) / 2,
                        (asked.zUm() + found.zUm()) / 2),
                Math.max(6 * light.focalDepthUm(), 1.8 * asked.distanceUm(found)));
        double stepUm = box.sideUm() / CLOSE_UP_PIXELS;
        Picture across = light.twoPhotonCloseUps(
                        List.of(new SamplePoint(box.centre().xUm(), box.centre().yUm(), found.zUm())),
                        CLOSE_UP_PIXELS,
                        CLOSE_UP_PIXELS,
                        stepUm)
                .getFirst();
        List<Picture> lines = light.twoPhotonCloseUps(
                IntStream.range(0, MAX_PLANES)
                        .mapToObj(plane -> new SamplePoint(
                                box.centre().xUm(),
                                found.yUm(),
                                box.centre().zUm() + box.sideUm() * ((plane + 0.5) / MAX_PLANES - 0.5)))
                        .toList(),
                CLOSE_UP_PIXELS,
                1,
                stepUm);
        var along = new Picture(CLOSE_UP_PIXELS, MAX_PLANES);
        for (int plane = 0; plane < MAX_PLANES; plane++) {
            for (int column = 0; column < CLOSE_UP_PIXELS; column++) {
                along.raise(column, plane, lines.get(plane).at(column, 0));
            }
        }
        double peak = Math.max(across.max(), along.max());
        String name = "Worst target, #" + target.index();
        return figure(Heat.logarithmic(across, peak), box, SamplePoint::yUm, List.of(target), 14, name + " (x →, y ↓)")
                + figure(
                        Heat.logarithmic(along, peak),
                        box,
                        SamplePoint::zUm,
                        List.of(target),
                        14,
                        name + " (x →, z ↓)");
    }

    private static String figure(
            String imageUri,
            Box box,
            ToDoubleFunction<SamplePoint> down,
            List<TargetCheck> marked,
            double markRadius,
            String caption) {
        var svg =
                new StringBuilder("<figure><svg viewBox=\"0 0 100 100\" role=\"img\" aria-label=\"" + caption + "\">");
        svg.append("<image width=\"100\" height=\"100\" preserveAspectRatio=\"none\" href=\"")
                .append(imageUri)
                .append("\"/>");
        double perUm = 100 / box.sideUm();
        for (TargetCheck target : marked.reversed()) {
            SamplePoint at = target.asked().at();
            svg.append("<circle class=\"%s\" cx=\"%s\" cy=\"%s\" r=\"%s\"><title>#%s %s</title></circle>"
                    .formatted(
                            target.passed() ? "ok" : "bad",
                            Numbers.fixed(50 + perUm * (at.xUm() - box.centre().xUm()), 2),
                            Numbers.fixed(50 + perUm * (down.applyAsDouble(at) - down.applyAsDouble(box.centre())), 2),
                            markRadius,
                            target.index(),
                            Html.text(target.asked().label())));
        }
        double barUm = Numbers.roundLength(box.sideUm() / 4);
        return svg.append(
                        "<rect x=\"3\" y=\"96\" height=\"0.9\" width=\"%s\"/><text x=\"3\" y=\"94.5\">%s µm</text></svg><figcaption>%s</figcaption></figure>"
                                .formatted(Numbers.fixed(perUm * barUm, 2), Json.plain(barUm), caption))
                .toString();
    }
}
