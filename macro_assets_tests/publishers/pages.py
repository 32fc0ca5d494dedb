"""The pages that were not saved, in the markup of those that were."""

from html import escape


def page(body):
    return (
        f"<!DOCTYPE html><html><head><title>Test</title></head><body>{body}</body></html>".encode()
    )


def links(labelled):
    return page("".join(f'<p><a href="{url}">{escape(text)}</a></p>' for text, url in labelled))


def release_page(reference_period, urls):
    return page(
        '<div class="field field--name-field-abs-reference-period">'
        '<div class="field__label">Reference period</div>'
        f'<div class="field__item">{reference_period}</div></div>'
        + "".join(f'<a href="{url}">Download</a>' for url in urls)
    )


def directory_reply(series_id, urls):
    """Answer as the Time Series Directory does, with one element for each table of the series."""
    rows = "".join(
        f"<Series><ProductReleaseDate>15/10/2026</ProductReleaseDate><TableURL>{url}</TableURL>"
        f"<SeriesID>{series_id}</SeriesID></Series>"
        for url in urls
    )
    body = f"<TimeSeriesIndex>{rows}</TimeSeriesIndex>" if urls else "<Error>Invalid query.</Error>"
    return f'<?xml version="1.0" encoding="utf-8" ?>{body}'.encode()


def calendar_page(rows):
    """Each row is a title, a reference period, a time in UTC, and whether it is a follow-up."""
    cells = "".join(
        '<div class="contents exportable-element">'
        + ("<strong>Updated information</strong>" if follow_up else "")
        + f'<strong class="event-name"> {escape(title)}</strong>'
        f'<span class="reference-period-value">{period}</span>'
        f'<time class="datetime" datetime="{due}">11:30am</time></div>'
        for title, period, due, follow_up in rows
    )
    return page(f'<div class="view view-release-calendar">{cells}</div>')
