package io.forefetch.app.warm;

import io.forefetch.proxy.http.Url;
import java.io.IOException;
import java.io.Reader;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/**
 * A sitemap or a sitemap index (sitemaps.org).
 *
 * @param index whether the locations are further sitemaps
 */
record Sitemap(boolean index, UrlList locations) {
  /** urlset, url, loc. Extensions such as images have a loc of their own further down. */
  private static final int LOCATION_DEPTH = 3;

  private static final int MAX_DEPTH = 32;

  /** With a {@code host}, locations elsewhere are left out. */
  static Sitemap read(Reader text, int firstLine, String source, @Nullable String host)
      throws IOException {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    Entries entries = new Entries();
    boolean index = false;
    try {
      XMLStreamReader xml = factory.createXMLStreamReader(text);
      int depth = 0;
      while (xml.hasNext() && !entries.isFull()) {
        int event = xml.next();
        if (event == XMLStreamConstants.DTD) {
          throw new IOException("It has a DOCTYPE, so it is not a sitemap or a list of URLs.");
        } else if (event == XMLStreamConstants.END_ELEMENT) {
          depth--;
        } else if (event == XMLStreamConstants.START_ELEMENT) {
          depth++;
          if (depth == 1) {
            index = isIndex(xml.getLocalName());
          } else if (depth == LOCATION_DEPTH && xml.getLocalName().equals("loc")) {
            String place = source + ":" + (firstLine - 1 + xml.getLocation().getLineNumber());
            add(xml.getElementText(), place, host, entries);
            depth--;
          } else if (depth > MAX_DEPTH) {
            throw new IOException("It is nested too deeply for a sitemap.");
          }
        }
      }
    } catch (XMLStreamException e) {
      if (e.getNestedException() instanceof IOException unreadable) {
        throw unreadable;
      }
      int line = firstLine - 1 + (e.getLocation() == null ? 1 : e.getLocation().getLineNumber());
      String why = String.valueOf(e.getMessage()).replaceFirst("(?s).*Message: ", "");
      throw new IOException("It is not a well-formed sitemap at line " + line + ": " + why, e);
    }
    return new Sitemap(index, entries.toList());
  }

  private static boolean isIndex(String root) throws IOException {
    if (!root.equals("urlset") && !root.equals("sitemapindex")) {
      throw new IOException(
          "It is markup, but neither a <urlset> nor a <sitemapindex>, nor a local POM.");
    }
    return root.equals("sitemapindex");
  }

  private static void add(String location, String place, @Nullable String host, Entries entries) {
    try {
      Url url = TypedUrls.parse(location);
      if (host == null || host.equals(url.origin().host())) {
        entries.add(url.toString());
      } else {
        entries.problem(place + ": " + url.origin().host() + " is not the sitemap's host.");
      }
    } catch (IllegalArgumentException e) {
      entries.problem(place + ": " + e.getMessage());
    }
  }
}
