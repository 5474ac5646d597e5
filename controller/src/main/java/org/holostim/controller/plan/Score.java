package org.holostim.controller.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.holostim.controller.galvo.Flight;
import org.holostim.drivers.ad9959.PointStream;
import org.holostim.drivers.device.Pins;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;

/**
 * A step's waveform, with every line in time with the light.
 *
 * @param leadSamples the dark ones before the first flash
 */
public record Score(Waveform waveform, long leadSamples) {
    /**
     * Lays a step out.
     *
     * @param waitSamples the least lead; the mirrors and the DDS may need more
     * @param homing takes the mirrors back to the centre first, if the last waveform left them elsewhere
     */
    public static Score of(StepPlan plan, long waitSamples, Optional<Waveform.Mirrors> homing) {
        PulseTrain train = plan.train();
        Drive drive = plan.drive();
        Track none = Track.level(0, 0);
        Waveform.Mirrors home = homing.orElse(new Waveform.Mirrors(none, none));
        Flight flight = drive.flight().map(Supplier::get).orElse(new Flight(0, new Waveform.Mirrors(none, none)));
        long ddsLead = drive.deflection().map(Score::leadSamples).orElse(0L);
        long lead = Math.max(Math.max(waitSamples, ddsLead), home.x().samples() + flight.leadSamples());
        long takeOff = lead - flight.leadSamples();
        long samples = Math.max(
                        lead + train.spanSamples(), takeOff + flight.volts().x().samples())
                + 1;

        List<Track> light = new ArrayList<>();
        List<Track> marks = new ArrayList<>();
        long end = -lead;
        for (int flash = 0; flash < train.flashes(); flash++) {
            light.add(Track.level(0, train.onsetSample(flash) - end));
            marks.add(light.getLast());
            marks.add(Track.level(1, train.litSamples()));
            light.add(drive.flash().apply(flash % train.visits().size()));
            end = train.onsetSample(flash) + train.litSamples();
        }
        light.add(Track.level(0, samples - lead - end));

        BiFunction<Track, Track, Track> axis = (homeward, flown) -> Track.chain(
                homeward,
                Track.level(0, takeOff - homeward.samples()),
                flown,
                Track.level(0, samples - takeOff - flown.samples()));
        Optional<Waveform.Mirrors> mirrors = homing.isEmpty() && drive.flight().isEmpty()
                ? Optional.empty()
                : Optional.of(new Waveform.Mirrors(
                        axis.apply(home.x(), flight.volts().x()),
                        axis.apply(home.y(), flight.volts().y())));
        Optional<Pins> pins = drive.deflection()
                .map(aod -> new PointStream(
                        aod.dwells(),
                        aod.points(),
                        aod.rounds(),
                        IntStream.range(0, train.flashes())
                                .mapToLong(flash -> (lead + train.onsetSample(flash)) * aod.pinsPerSample())
                                .toArray(),
                        samples * aod.pinsPerSample()));
        return new Score(
                new Waveform(
                        train.sampleRateHz(),
                        Track.chain(light),
                        mirrors,
                        pins,
                        drive.readout().isPresent(),
                        new Waveform.Marks(Track.chain(marks), OptionalLong.empty())),
                lead);
    }

    static long leadSamples(Drive.Deflection aod) {
        return Math.ceilDiv(PointStream.leadSamples(aod.dwells(), aod.points().getFirst()), aod.pinsPerSample());
    }
}
