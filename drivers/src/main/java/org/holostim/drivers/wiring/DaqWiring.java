package org.holostim.drivers.wiring;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The signals on NI-DAQmx boards. Any other is simulated.
 *
 * @param library a path, or empty for the installed driver
 * @param pmtGain from the input's volts to a signal that rises with light
 * @param feedbackGain from a position output's volts to the command that holds the mirror there
 * @param laserOff the user's word that no light can come, which lets real and simulated parts of its path mix
 */
public record DaqWiring(
        String library,
        Map<Signal, String> names,
        boolean shutterOpenHigh,
        boolean interlockClosedHigh,
        boolean triggerRising,
        double pmtGain,
        double feedbackGain,
        double inputRangeVolts,
        boolean laserOff,
        Inputs inputs) {
    /** What an analog input is measured against. */
    public enum Terminals {
        DEFAULT,
        RSE,
        NRSE,
        DIFFERENTIAL
    }

    /** The analog inputs' own settings. */
    public record Inputs(Terminals pmtTerminals, Terminals feedbackTerminals, double pmtRangeVolts) {}

    /** Uses the boards' default terminals, and one range for all inputs. */
    public DaqWiring(
            String library,
            Map<Signal, String> names,
            boolean shutterOpenHigh,
            boolean interlockClosedHigh,
            boolean triggerRising,
            double pmtGain,
            double feedbackGain,
            double inputRangeVolts,
            boolean laserOff) {
        this(
                library,
                names,
                shutterOpenHigh,
                interlockClosedHigh,
                triggerRising,
                pmtGain,
                feedbackGain,
                inputRangeVolts,
                laserOff,
                new Inputs(Terminals.DEFAULT, Terminals.DEFAULT, inputRangeVolts));
    }

    public DaqWiring {
        Map<String, Signal> taken = new HashMap<>();
        new TreeMap<>(names).forEach((signal, name) -> {
            if (!name.matches(signal.port().pattern)) {
                throw new IllegalArgumentException(
                        "daqmx." + signal.key() + " must be one name like " + signal.port().example);
            }
            Signal other = taken.put(bare(name).toLowerCase(Locale.ROOT), signal);
            if (other != null && signal.port() != Signal.Port.TERMINAL) {
                throw new IllegalArgumentException(
                        "daqmx." + other.key() + " and " + signal.key() + " are both " + name);
            }
        });
        names = Map.copyOf(names);
    }

    private static String bare(String name) {
        return name.startsWith("/") ? name.substring(1) : name;
    }

    public boolean has(Signal signal) {
        return names.containsKey(signal);
    }

    /** As DAQmx wants it: a terminal begins with a slash, and a channel does not. */
    public String name(Signal signal) {
        return (signal.port() == Signal.Port.TERMINAL ? "/" : "")
                + bare(requireNonNull(names.get(signal), signal.key()));
    }

    public String board(Signal signal) {
        String name = bare(name(signal));
        return name.substring(0, name.indexOf('/'));
    }

    /** The wired signals of one kind, a list for each board. The modulator's board is first, and it is first on that. */
    public List<List<Signal>> byBoard(Signal.Port port) {
        return List.copyOf(Stream.of(Signal.values())
                .filter(signal -> signal.port() == port && has(signal))
                .collect(Collectors.groupingBy(
                        signal -> board(signal).toLowerCase(Locale.ROOT), LinkedHashMap::new, Collectors.toList()))
                .values());
    }

    /** Whether a board's clock times the waveforms. */
    public boolean playsWaveforms() {
        return has(Signal.MODULATOR) || has(Signal.GALVO_X);
    }
}
