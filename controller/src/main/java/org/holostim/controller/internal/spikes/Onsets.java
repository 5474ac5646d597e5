package org.holostim.controller.internal.spikes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the fewest onsets, a least period apart, that give every spike one within its tolerance and no cell two spikes at once.
 * Each onset is as late as the most urgent spike allows, and is pulled earlier only when the next needs the room. No solution can
 * have a later k-th onset, or serve more spikes with k of them, so none has fewer. All times are in samples.
 */
public final class Onsets {
    /** One cell's wish, which is the {@code index}-th in its list. */
    public record Spike(int cell, int index, long time) {}

    /** The spikes of one hologram. */
    public record Group(long onset, List<Spike> spikes) {}

    /** Either every spike is in a group, or {@code unmet} is one that the spikes before it leave no room for. */
    public record Outcome(List<Group> groups, Optional<Spike> unmet) {}

    private final Spike[] spikes;
    private final long tolerance;
    private final long period;
    private final int[] groupOf;
    private final int[] takenIn;
    private final long[] latest;

    /** The first spike that no earlier group has, for each group. */
    private final int[] first;

    private int attempts;

    private Onsets(List<Spike> asked, long tolerance, long period) {
        spikes = asked.stream().sorted(Comparator.comparingLong(Spike::time)).toArray(Spike[]::new);
        this.tolerance = tolerance;
        this.period = period;
        groupOf = new int[spikes.length];
        Arrays.fill(groupOf, -1);
        takenIn = new int[asked.stream().mapToInt(Spike::cell).max().orElse(0) + 1];
        latest = new long[spikes.length + 1];
        Arrays.fill(latest, Long.MAX_VALUE);
        first = new int[spikes.length + 1];
    }

    /** It stops early, with one group too many, if it needs more than {@code most}. */
    public static Outcome of(List<Spike> asked, long tolerance, long period, int most) {
        return new Onsets(asked, tolerance, period).solve(most);
    }

    private Outcome solve(int most) {
        int group = 0;
        int furthest = 0;
        while (first[group] < spikes.length && group <= most) {
            furthest = Math.max(furthest, first[group]);
            latest[group] = Math.min(latest[group], spikes[first[group]].time() + tolerance);
            if (release(first[group]) > latest[group]) {
                return new Outcome(List.of(), Optional.of(spikes[furthest]));
            }
            if (group > 0 && latest[group] < latest[group - 1] + period) {
                giveBack(--group);
                latest[group] = latest[group + 1] - period;
            } else {
                take(group++);
            }
        }
        return new Outcome(placed(group), Optional.empty());
    }

    private long release(int spike) {
        return Math.max(0, spikes[spike].time() - tolerance);
    }

    private void take(int group) {
        attempts++;
        int next = first[group];
        for (int i = first[group]; i < spikes.length && release(i) <= latest[group]; i++) {
            if (groupOf[i] < 0 && takenIn[spikes[i].cell()] != attempts) {
                takenIn[spikes[i].cell()] = attempts;
                groupOf[i] = group;
            }
        }
        while (next < spikes.length && groupOf[next] >= 0) {
            next++;
        }
        first[group + 1] = next;
    }

    private void giveBack(int group) {
        for (int i = first[group]; i < spikes.length && release(i) <= latest[group]; i++) {
            groupOf[i] = groupOf[i] == group ? -1 : groupOf[i];
        }
    }

    /** Moves each onset from its latest time toward the middle of its spikes. */
    private List<Group> placed(int count) {
        List<List<Spike>> members =
                Stream.<List<Spike>>generate(ArrayList::new).limit(count).toList();
        IntStream.range(0, spikes.length)
                .filter(i -> groupOf[i] >= 0)
                .forEach(i -> members.get(groupOf[i]).add(spikes[i]));
        List<Group> groups = new ArrayList<>();
        for (List<Spike> own : members) {
            long middle = (own.getFirst().time() + own.getLast().time()) / 2;
            long soonest = groups.isEmpty() ? 0 : groups.getLast().onset() + period;
            groups.add(new Group(Math.clamp(middle, soonest, latest[groups.size()]), own));
        }
        return groups;
    }
}
