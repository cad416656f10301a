// The asynchronous members of browsers that need no row in src/mocks/census/table.ts, in the same form.
import * as patched from '../../dist/mocks/census/table.js';

const CODEC = 'new ondequeue';

/** Members that have a mock of their own, or that follow from one. */
const ADAPTED = {
  self: `fetch onmessage onmessageerror requestAnimationFrame requestIdleCallback scroll scrollBy scrollTo
    setInterval setTimeout`,
  DOM: `onabort onanimationcancel onanimationend onanimationiteration onanimationstart onbeforeunload oncanplay
    oncanplaythrough onclose oncontentvisibilityautostatechange oncuechange ondurationchange onemptied onended onerror
    onload onloadeddata onloadedmetadata onloadstart onmessage onmessageerror onpagehide onpagereveal onpageshow
    onpageswap onpause onplay onplaying onpopstate onprogress onratechange onreadystatechange onresize onscroll
    onscrollend onscrollsnapchange onscrollsnapchanging onseeked onseeking onselect onselectionchange onstalled
    onsuspend ontimeupdate ontransitioncancel ontransitionend ontransitionrun ontransitionstart onunload onvolumechange
    onwaiting onwebkitanimationend onwebkitanimationiteration onwebkitanimationstart onwebkittransitionend`,
  AbortSignal: 'onabort',
  Animation: 'finished oncancel onfinish onremove ready',
  AudioContext: 'close resume setSinkId suspend',
  AudioDecoder: CODEC,
  AudioEncoder: CODEC,
  AudioScheduledSourceNode: 'onended',
  AudioWorkletNode: 'onprocessorerror',
  BaseAudioContext: 'onstatechange resume',
  Blob: 'stream textStream',
  BroadcastChannel: 'onmessage onmessageerror',
  Document: 'startViewTransition',
  Element: 'scroll scrollBy scrollIntoView scrollTo startViewTransition',
  EventSource: 'onerror onopen',
  FetchEvent: 'handled preloadResponse',
  FileReader: 'onabort onerror onload onloadend onloadstart onprogress',
  FileSystemDirectoryHandle: 'entries keys values',
  FontFace: 'loaded',
  FontFaceSet: 'onloading onloadingdone onloadingerror ready',
  HTMLCanvasElement: 'toBlob',
  HTMLImageElement: 'decode',
  HTMLMediaElement: 'play',
  HTMLVideoElement: 'requestVideoFrameCallback',
  IDBDatabase: 'onabort onclose onerror onversionchange',
  IDBOpenDBRequest: 'onblocked onupgradeneeded',
  IDBRequest: 'onerror onsuccess',
  IDBTransaction: 'onabort oncomplete onerror',
  IntersectionObserver: 'new',
  LockManager: 'query request',
  MediaQueryList: 'addListener onchange',
  MessagePort: 'onmessage onmessageerror',
  OfflineAudioContext: 'oncomplete suspend',
  ResizeObserver: 'new',
  Response: 'body textStream',
  Scheduler: 'postTask',
  ScriptProcessorNode: 'onaudioprocess',
  ServiceWorker: 'onerror onstatechange',
  ServiceWorkerContainer: 'oncontrollerchange onmessage onmessageerror ready register',
  ServiceWorkerGlobalScope: 'onactivate onfetch oninstall',
  ServiceWorkerRegistration: 'onupdatefound',
  SVGAnimationElement: 'onbegin onend onrepeat',
  TextTrack: 'oncuechange',
  TextTrackCue: 'onenter onexit',
  TextTrackList: 'onaddtrack onchange onremovetrack',
  VideoDecoder: CODEC,
  VideoEncoder: CODEC,
  ViewTransition: 'finished ready updateCallbackDone',
  VisualViewport: 'onresize onscroll onscrollend',
  WebSocket: 'onerror onopen',
  Worker: 'onerror onmessage onmessageerror',
  XMLHttpRequest: 'onreadystatechange',
  XMLHttpRequestEventTarget: 'onabort onerror onload onloadend onloadstart onprogress ontimeout',
};

/** Members that belong to a live source, or whose own mock warns: sockets, Media Source, encrypted media and WebGPU. */
const WARNED_ELSEWHERE = {
  self: 'onrtctransform',
  Atomics: 'waitAsync',
  EventSource: 'onmessage',
  GPUDevice: 'lost onuncapturederror',
  HTMLMediaElement: 'onencrypted onwaitingforkey setMediaKeys',
  MediaKeys: 'getStatusForPolicy setServerCertificate',
  MediaKeySession: 'close closed generateRequest load onkeystatuseschange onmessage remove update',
  MediaKeySystemAccess: 'createMediaKeys',
  MediaSource: 'onsourceclose onsourceended onsourceopen',
  MediaStream: 'onactive onaddtrack oninactive onremovetrack',
  MediaStreamTrack: 'oncapturehandlechange onended onmute onunmute',
  MediaStreamTrackProcessor: 'readable',
  PressureObserver: 'observe',
  RTCDataChannel: 'onbufferedamountlow onclose onclosing onerror onmessage onopen',
  RTCDtlsTransport: 'onerror onstatechange',
  RTCDTMFSender: 'ontonechange',
  RTCIceTransport: 'ongatheringstatechange onselectedcandidatepairchange onstatechange',
  RTCPeerConnection: `addIceCandidate createAnswer createOffer generateCertificate getIdentityAssertion getStats
    onaddstream onaddtrack onconnectionstatechange ondatachannel onicecandidate onicecandidateerror
    oniceconnectionstatechange onicegatheringstatechange onnegotiationneeded onremovestream onsignalingstatechange
    ontrack peerIdentity setLocalDescription setRemoteDescription`,
  RTCRtpReceiver: 'getStats',
  RTCRtpScriptTransformer: 'generateKeyFrame readable sendKeyFrameRequest',
  RTCRtpSender: 'getStats replaceTrack setParameters',
  RTCSctpTransport: 'onstatechange',
  SharedWorker: 'onerror',
  SourceBuffer: 'onabort onerror onupdate onupdateend onupdatestart',
  SourceBufferList: 'onaddsourcebuffer onremovesourcebuffer',
  WebSocket: 'onclose onmessage',
  WebSocketStream: 'closed opened',
  WebTransport: `closed createBidirectionalStream createUnidirectionalStream getStats incomingBidirectionalStreams
    incomingUnidirectionalStreams ready`,
  WebTransportBidirectionalStream: 'readable',
  WebTransportDatagramDuplexStream: 'readable',
  WebTransportReceiveStream: 'getStats',
  WebTransportSendStream: 'getStats',
};

/** Members that fire at once or in the next task, in response to something that the page or a step did. */
const PROMPT = {
  self: 'onerror onrejectionhandled onunhandledrejection queueMicrotask',
  DOM: `onauxclick onbeforecopy onbeforecut onbeforeinput onbeforematch onbeforepaste onbeforetoggle onblur oncancel
    onchange onclick oncommand oncontextmenu oncopy oncut ondblclick ondrag ondragend ondragenter ondragexit ondragleave
    ondragover ondragstart ondrop onfocus onformdata onfullscreenchange onfullscreenerror ongotpointercapture
    onhashchange oninput oninvalid onkeydown onkeypress onkeyup onlostpointercapture onmousedown onmouseenter
    onmouseleave onmousemove onmouseout onmouseover onmouseup onmousewheel onmozfullscreenchange onmozfullscreenerror
    onpaste onpointercancel onpointerdown onpointerenter onpointerleave onpointerlockchange onpointerlockerror
    onpointermove onpointerout onpointerover onpointerrawupdate onpointerup onrejectionhandled onreset onsearch
    onsecuritypolicyviolation onselectstart onslotchange onstorage onsubmit ontoggle onunhandledrejection
    onwebkitfullscreenchange onwebkitfullscreenerror onwheel`,
  Clipboard: 'onclipboardchange',
  CloseWatcher: 'oncancel onclose',
  CookieStore: 'onchange',
  CustomElementRegistry: 'define getName whenDefined',
  Document: 'createExpression createNodeIterator createTreeWalker evaluate',
  EditContext: 'oncharacterboundsupdate oncompositionend oncompositionstart ontextformatupdate ontextupdate',
  EventTarget: 'addEventListener removeEventListener',
  MediaQueryList: 'removeListener',
  MutationObserver: 'new',
  NavigateEvent: 'intercept',
  Navigation: 'oncurrententrychange onnavigate onnavigateerror onnavigatesuccess',
  NavigationHistoryEntry: 'ondispose',
  NavigationPrecommitController: 'addHandler',
  NavigationTransition: 'committed finished',
  Observable: `catch every filter finally find first flatMap forEach inspect last map new reduce some subscribe switchMap
    toArray`,
  Scheduler: 'yield',
  ServiceWorkerGlobalScope: 'oncookiechange',
  Subscriber: 'addTeardown',
  TaskSignal: 'onprioritychange',
  TrustedTypePolicyFactory: 'createPolicy',
  XPathEvaluator: 'createExpression evaluate',
};

/** A stream has no timing of its own. It moves when its source does, and the source is classified separately. */
const STREAMS = {
  CompressionStream: 'readable',
  DecompressionStream: 'readable',
  ReadableStream: 'cancel from new pipeThrough pipeTo tee values',
  ReadableStreamBYOBReader: 'cancel closed read',
  ReadableStreamDefaultReader: 'cancel closed read',
  Request: 'body textStream',
  TextDecoderStream: 'readable',
  TextEncoderStream: 'readable',
  TransformStream: 'new readable',
  WritableStream: 'abort close new',
  WritableStreamDefaultWriter: 'abort close closed ready write',
};

/** Members that need a person, a device, a permission or a change to the machine, none of which a recording has. */
const ABSENT = {
  self: 'onlanguagechange onoffline ononline',
  DOM: `onafterprint onappinstalled onbeforeinstallprompt onbeforeprint onbeforexrselect oncontextlost oncontextrestored
    ondevicemotion ondeviceorientation ondeviceorientationabsolute onfreeze ongamepadconnected ongamepaddisconnected
    onlanguagechange onoffline ononline onprerenderingchange onresume onvisibilitychange`,
  AudioContext: 'onerror onsinkchange',
  BackgroundFetchRecord: 'responseReady',
  BackgroundFetchRegistration: 'abort match matchAll',
  BackgroundFetchUpdateUIEvent: 'updateUI',
  BeforeInstallPromptEvent: 'prompt userChoice',
  BrowserCaptureMediaStreamTrack: 'cropTo restrictTo',
  CaptureController: 'decreaseZoomLevel forwardWheel increaseZoomLevel onzoomlevelchange resetZoomLevel',
  CropTarget: 'fromElement',
  DevicePosture: 'onchange',
  DocumentPictureInPicture: 'onenter',
  FontData: 'blob',
  GamepadHapticActuator: 'playEffect pulse reset',
  HID: 'onconnect ondisconnect',
  HIDDevice: 'close forget open receiveFeatureReport sendFeatureReport sendReport',
  HTMLCameraElement: 'oncancel onerror ontrack',
  HTMLGeolocationElement: 'onlocation onpromptaction onpromptdismiss onvalidationstatuschange',
  HTMLMicrophoneElement: 'oncancel onerror ontrack',
  HTMLUserMediaElement: 'oncancel onerror onstream',
  HTMLVideoElement: 'onenterpictureinpicture onleavepictureinpicture',
  IdentityCredential: 'disconnect',
  IdentityProvider: 'getUserInfo resolve',
  LanguageModel: 'oncontextoverflow',
  LaunchQueue: 'setConsumer',
  MediaDevices: 'ondevicechange',
  MediaSession: 'setActionHandler setCameraActive setMicrophoneActive',
  MIDIAccess: 'onstatechange',
  MIDIPort: 'close onstatechange open',
  NavigatorManagedData: 'getManagedConfiguration onmanagedconfigurationchange',
  NetworkInformation: 'onchange',
  OffscreenCanvas: 'oncontextlost oncontextrestored',
  PaymentRequest: 'onpaymentmethodchange onshippingaddresschange onshippingoptionchange',
  PaymentRequestEvent: 'changePaymentMethod changeShippingAddress changeShippingOption openWindow',
  PaymentResponse: 'complete onpayerdetailchange retry',
  PermissionStatus: 'onchange',
  PictureInPictureWindow: 'onresize',
  PresentationAvailability: 'onchange',
  PresentationConnection: 'onclose onconnect onmessage onterminate',
  PresentationConnectionList: 'onconnectionavailable',
  PresentationReceiver: 'connectionList',
  PresentationRequest: 'onconnectionavailable',
  PushSubscription: 'unsubscribe',
  RemotePlayback: 'cancelWatchAvailability onconnect onconnecting ondisconnect',
  RestrictionTarget: 'fromElement',
  Screen: 'onchange onmozorientationchange',
  ScreenDetails: 'oncurrentscreenchange onscreenschange',
  ScreenOrientation: 'onchange',
  Serial: 'onconnect ondisconnect',
  SerialPort: 'close forget getSignals onconnect ondisconnect open readable setSignals',
  ServiceWorkerGlobalScope: `onabortpayment onbackgroundfetchclick oncanmakepayment onnotificationclick onnotificationclose
    onpaymentrequest onpushsubscriptionchange`,
  USB: 'onconnect ondisconnect',
  USBDevice: `claimInterface clearHalt close controlTransferIn controlTransferOut forget isochronousTransferIn
    isochronousTransferOut open releaseInterface reset selectAlternateInterface selectConfiguration transferIn transferOut`,
  VirtualKeyboard: 'ongeometrychange',
  WakeLockSentinel: 'onrelease release',
  WindowControlsOverlay: 'ongeometrychange',
  XRCubeLayer: 'onredraw',
  XRCylinderLayer: 'onredraw',
  XREquirectLayer: 'onredraw',
  XRFrame: 'createAnchor',
  XRHitTestResult: 'createAnchor',
  XRLightProbe: 'onreflectionchange',
  XRQuadLayer: 'onredraw',
  XRReferenceSpace: 'onreset',
  XRSession: `end initiateRoomCapture onend oninputsourceschange onselect onselectend onselectstart onsqueeze onsqueezeend
    onsqueezestart onvisibilitychange onvisibilitymaskchange requestAnimationFrame requestHitTestSource
    requestHitTestSourceForTransientInput requestLightProbe requestReferenceSpace`,
  XRSystem: 'ondevicechange',
};

/** Members for measuring, advertising and housekeeping, which give the page nothing to draw. */
const UNSEEN = {
  CrashReportContext: 'initialize',
  Document: 'browsingTopics hasPrivateToken hasRedemptionRecord',
  FinalizationRegistry: 'new',
  Ink: 'requestPresenter',
  Navigator: `clearAppBadge clearOriginJoinedAdInterestGroups createAuctionNonce deprecatedReplaceInURN deprecatedURNToURL
    getInterestGroupAdAuctionData joinAdInterestGroup leaveAdInterestGroup setAppBadge`,
  NavigatorLogin: 'setStatus',
  PaymentManager: 'enableDelegations',
  Performance: 'onresourcetimingbufferfull',
  PerformanceObserver: 'new',
  Profiler: 'stop',
  PublicKeyCredential: 'signalAllAcceptedCredentials signalCurrentUserDetails signalUnknownCredential',
  ReportingObserver: 'new',
  SpeechSynthesis: 'onvoiceschanged',
  WorkerNavigator: 'clearAppBadge setAppBadge',
};

/** Each known `Interface.member`, with its class. */
export function census() {
  const { entriesOf, LOADS, WORK, UNORDERED_WORK, REQUESTS, LIVE_EVENTS, LIVE_SOURCES } = patched;
  const classed = (kind, ...groups) => groups.flatMap(entriesOf).map((entry) => [entry.join('.'), kind]);
  return [
    ...classed('clocked', LOADS, WORK, UNORDERED_WORK, ADAPTED),
    ...classed('warned', REQUESTS, LIVE_EVENTS, WARNED_ELSEWHERE),
    ...Object.keys(LIVE_SOURCES).map((member) => [member, 'warned']),
    ...classed('harmless', PROMPT, STREAMS, ABSENT, UNSEEN),
  ];
}
