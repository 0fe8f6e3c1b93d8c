package io.forefetch.engine.links;

import io.forefetch.engine.stats.Decay;
import io.forefetch.engine.stats.Weighed;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One page's counter and its link counters (Jiang and Kleinrock, section 2). */
public final class LinkCounters implements Weighed {
  private static final int LINK_BYTES = 104;
  // Fading in steps keeps recent counts whole, and a page view cheap.
  private static final int FADE_STEPS = 1000;

  /** A link and how likely it is to be followed. */
  public record Prediction(String url, double probability, Followers followers) {}

  private static final class Link {
    final String url;
    final int hash;
    double clicks;
    Followers followers = Followers.NOBODY;

    Link(String url) {
      this.url = url;
      this.hash = url.hashCode();
    }
  }

  // They are few, and every view reads them all.
  private final List<Link> links = new ArrayList<>(2);
  private double views;
  private double viewingSeconds;
  private long fadedMillis;
  private int linkBytes;

  public void viewed(int count) {
    views += count;
  }

  /** Counts clicks. Beyond {@code maxLinks}, the least followed link gives way. */
  public void followed(String url, @Nullable String client, int count, int maxLinks) {
    Link link = find(url);
    if (link == null) {
      while (links.size() >= maxLinks) {
        dropLeastFollowed();
      }
      link = add(url);
    }
    link.clicks += count;
    link.followers = client == null ? link.followers : link.followers.with(client);
  }

  /** Whether it has that many views. Fading must take half a view before one is missed. */
  public boolean hasViews(int count) {
    return views + 0.5 >= count;
  }

  /** The links with p(B|A) = min(1, C(A,B) / C(A)) of at least {@code least}, likeliest first. */
  public List<Prediction> predictions(double least) {
    List<Prediction> likely = new ArrayList<>();
    for (Link link : links) {
      double probability = Math.min(1, link.clicks / views);
      if (probability >= least) {
        likely.add(new Prediction(link.url, probability, link.followers));
      }
    }
    likely.sort(Comparator.comparingDouble(prediction -> -prediction.probability()));
    return likely;
  }

  double views() {
    return views;
  }

  /** The mean time before a click; 0 if none has been timed. */
  double viewingSeconds() {
    return viewingSeconds;
  }

  void viewedFor(double seconds) {
    viewingSeconds = Decay.blend(viewingSeconds, seconds);
  }

  /** Lets all counters fade with the given mean life; 0 means never. */
  void fade(long nowMillis, long memoryMillis) {
    if (memoryMillis == 0) {
      fadedMillis = nowMillis;
    } else if (nowMillis - fadedMillis > memoryMillis / FADE_STEPS) {
      double kept = Decay.factor(nowMillis - fadedMillis, (double) memoryMillis);
      views *= kept;
      for (Link link : links) {
        link.clicks *= kept;
      }
      fadedMillis = nowMillis;
    }
  }

  @Override
  public int weightBytes() {
    return 160 + linkBytes;
  }

  void writeTo(DataOutput out) throws IOException {
    out.writeDouble(views);
    out.writeDouble(viewingSeconds);
    out.writeLong(fadedMillis);
    out.writeInt(links.size());
    for (Link link : links) {
      out.writeUTF(link.url);
      out.writeDouble(link.clicks);
      link.followers.writeTo(out);
    }
  }

  static LinkCounters read(DataInput in) throws IOException {
    LinkCounters page = new LinkCounters();
    page.views = in.readDouble();
    page.viewingSeconds = in.readDouble();
    page.fadedMillis = in.readLong();
    for (int left = in.readInt(); left > 0; left--) {
      Link link = page.add(in.readUTF());
      link.clicks = in.readDouble();
      link.followers = Followers.read(in);
    }
    return page;
  }

  private @Nullable Link find(String url) {
    int hash = url.hashCode();
    for (Link link : links) {
      if (link.hash == hash && link.url.equals(url)) {
        return link;
      }
    }
    return null;
  }

  private Link add(String url) {
    Link link = new Link(url);
    links.add(link);
    linkBytes += LINK_BYTES + Weighed.of(url);
    return link;
  }

  private void dropLeastFollowed() {
    Link least = Collections.min(links, Comparator.comparingDouble(link -> link.clicks));
    links.remove(least);
    linkBytes -= LINK_BYTES + Weighed.of(least.url);
  }
}
